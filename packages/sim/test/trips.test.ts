import { describe, expect, test } from 'vitest';
import { ofType } from './random-run.js';
import { bothWays, column, mainStreet, mapOf, runOf, trip } from './street.js';

describe.each(['paper', 'fair'])('under %s', (policy) => {
  test('a one-way ring is driven and charged when the destination lies just behind', () => {
    const map = mapOf(
      [
        [0, 1, 1000],
        [1, 2, 1000],
        [2, 3, 1000],
        [3, 0, 50],
      ],
      [
        [0, 0],
        [700, 0],
        [700, 700],
        [0, 50],
      ],
    );
    const events = runOf(policy, [trip('A', 0, 3)], { map });

    expect(column(events, 'PassengerAlighted', 'time', 'rideMetres', 'chargedMicros')).toEqual([
      [300, 3000, 3_000_000],
    ]);
  });

  test('somebody booked at 07:00 for 09:00, with ten minutes of patience, gives up at 09:10', () => {
    const events = runOf(policy, [trip('A', 6, 5, { appears: 32_400, ahead: 7200, patience: 600 })], {
      hailRadius: 100,
    });

    expect(
      ['RideRequested', 'PassengerAppeared', 'PassengerGaveUp'].flatMap((type) => column(events, type, 'time')),
    ).toEqual([[25_200], [32_400], [33_000]]);
  });

  test('the run ends when nobody can be served, though the shuttle wanders', () => {
    const events = runOf(policy, [trip('A', 1, 5, { party: 13, patience: 3600 })], { idle: 'wander' });

    expect(column(events, 'PassengerGaveUp', 'time', 'reason')).toEqual([[3600, 'seats']]);
    expect(events.at(-1).type).toBe('RunFinished');
  });

  test('1.00 shared by three over three legs adds up, with one settlement each', () => {
    const map = mapOf(
      bothWays(
        [
          [0, 1, 333.333],
          [1, 2, 333.333],
          [2, 3, 333.334],
        ].map((edge) => [...edge, 30]),
      ),
    );
    const events = runOf(policy, [trip('A', 0, 3), trip('B', 0, 2), trip('C', 0, 1)], { map });

    expect(column(events, 'PassengerAlighted', 'passenger', 'fareMicros')).toEqual([
      ['C', 111_111],
      ['B', 277_777],
      ['A', 611_112],
    ]);
  });

  test('of two shuttles tied for a passenger the lower number wins, ten times out of ten', () => {
    const logs = Array.from({ length: 10 }, () =>
      runOf(policy, [trip('A', 1, 4)], { startNodes: [1, 1], idle: 'wander' }),
    );

    expect(new Set(logs.map((log) => JSON.stringify(log))).size).toBe(1);
    expect(column(logs[0], 'PassengerBoarded', 'shuttle')).toEqual([['1']]);
  });

  test('1,000 requests of one moment keep the order of the file', () => {
    const trips = Array.from({ length: 1000 }, (_, row) => trip(`id${999 - row}`, 6, 5, { patience: 1 }));
    const events = runOf(policy, trips);

    expect(column(events, 'RideRequested', 'time', 'seq', 'passenger')).toEqual(
      trips.map(({ id }, row) => [0, row + 3, id]),
    );
  });

  test('ids stay text, and distinct', () => {
    const ids = ['007', '7', '12345678901234567890', '12345678901234567891', '__proto__'];

    expect(
      column(
        runOf(
          policy,
          ids.map((id) => trip(id, 0, 1)),
        ),
        'PassengerAlighted',
        'passenger',
      ).flat(),
    ).toEqual(ids);
  });

  test('a shuttle that comes at the moment of giving up is too late', () => {
    const events = runOf(policy, [trip('A', 0, 4), trip('B', 1, 4, { patience: 100 })]);

    expect(column(events, 'PassengerGaveUp', 'passenger', 'time')).toEqual([['B', 100]]);
  });

  test('the last of three detours is refused when they are too long together', () => {
    // Each side street adds 100 s to a trip of 600 s that may take 850 s. Large parties keep A's fare down.
    const places = [0, 1, 2, 3, 4, 5, 6]
      .map((km) => [km * 1000, 0])
      .concat([
        [2000, 100],
        [3000, 100],
        [4000, 100],
      ]);
    const map = mapOf(bothWays([...mainStreet, [2, 7, 500], [3, 8, 500], [4, 9, 500]]), places);
    const first = trip('A', 0, 6, { due: 850 });
    const others = [7, 8, 9].map((side) => trip(`to${side}`, 1, side, { party: 3, patience: 101 }));
    const served = (trips) =>
      column(runOf(policy, trips, { map, maxDetour: 1.7 }), 'PassengerAlighted', 'passenger').flat();

    for (const other of others) expect(served([first, other])).toEqual([other.id, 'A']);
    expect(served([first, ...others])).toEqual(['to7', 'to8', 'A']);
  });
});

describe('under fair', () => {
  test('a hail 10 s into a 60 s dwell does not make the shuttle leave early', () => {
    const events = runOf('fair', [trip('A', 0, 4), trip('B', 1, 3, { appears: 10 })], { dwell: 60 });

    expect(column(events, 'OfferAccepted', 'passenger', 'time', 'pickupAt')).toEqual([
      ['A', 0, 0],
      ['B', 10, 160],
    ]);
    expect(ofType(events, 'ShuttleDeparted')[0].time).toBe(60);
  });

  test('nobody pays for the empty leg between two rides', () => {
    const events = runOf('fair', [trip('A', 0, 1), trip('B', 3, 5)]);

    expect(column(events, 'LegCompleted', 'from', 'to', 'riders', 'costMicros')).toEqual([
      [0, 1, ['A'], 1e6],
      [1, 3, [], 0],
      [3, 5, ['B'], 2e6],
    ]);
  });

  test('a booked stop stays when one of two cancels, and goes with the other; fares follow', () => {
    const events = runOf('fair', [
      trip('A', 0, 6),
      trip('B', 3, 5, { cancels: 50 }),
      trip('C', 3, 5, { cancels: 150 }),
    ]);

    expect(column(events, 'StopRemoved', 'time', 'node')).toEqual([
      [150, 3],
      [150, 5],
    ]);
    const told = (id) =>
      ofType(events, 'FaresQuoted').flatMap(({ quotes }) =>
        quotes.filter((quote) => quote.passenger === id).map((quote) => quote.fareMicros),
      );
    expect(told('A')).toEqual([6_000_000, 5_000_000, 4_666_667, 5_000_000, 6_000_000]);
    expect(told('C')).toEqual([666_666, 1_000_000]);
  });

  test('the operator bears what a cancellation adds above a quote', () => {
    const events = runOf('fair', [trip('A', 2, 4, { cancels: 50 }), trip('B', 2, 4)]);

    expect(column(events, 'PassengerAlighted', 'fareMicros', 'creditMicros', 'chargedMicros')).toEqual([
      [2e6, 1e6, 1e6],
    ]);
  });

  test('a fare that a cancellation lifted above its quote does not keep a newcomer out', () => {
    const events = runOf('fair', [trip('A', 2, 4, { cancels: 50 }), trip('B', 2, 4), trip('C', 3, 4, { appears: 60 })]);

    expect(column(events, 'PassengerAlighted', 'passenger', 'time', 'fareMicros')).toEqual([
      ['B', 400, 1_500_000],
      ['C', 400, 500_000],
    ]);
  });

  test('a ride may end at its very deadline, and last as long as its very limit', () => {
    const arrivals = (due, maxDetour) =>
      column(runOf('fair', [trip('A', 0, 4, { due })], { maxDetour }), 'PassengerAlighted', 'time');

    expect([arrivals(400, 2), arrivals(399.999, 2), arrivals(null, 1)]).toEqual([[[400]], [], [[400]]]);
  });

  test('an unused stop stays where the shorter road would make a rider late', () => {
    // B's offer only fits by the quick road through node 1; A then cancels, and the short road is slow.
    const map = mapOf(
      bothWays([
        [0, 1, 1000, 50],
        [1, 2, 1000, 50],
        [0, 2, 1900, 500],
        [2, 3, 1000, 50],
        [4, 0, 1000, 50],
      ]),
    );
    const events = runOf('fair', [trip('A', 1, 2, { cancels: 10 }), trip('B', 2, 3, { due: 300 })], {
      map,
      startNodes: [4],
    });

    expect(column(events, 'StopRemoved', 'node')).toEqual([]);
    expect(column(events, 'PassengerAlighted', 'passenger', 'time')).toEqual([['B', 200]]);
  });

  test('a ride booked ahead is fetched on time, and the shuttle works meanwhile', () => {
    const events = runOf('fair', [trip('A', 2, 4, { appears: 2000, ahead: 2000 }), trip('B', 3, 1, { appears: 500 })]);

    expect(column(events, 'PassengerBoarded', 'passenger', 'time')).toEqual([
      ['B', 600],
      ['A', 2000],
    ]);
  });

  test('an unanswered hail counts its reasons, and is repeated every 60 s', () => {
    const events = runOf('fair', [trip('A', 5, 6, { patience: 150, due: 150 })], {
      startNodes: [0, 3, 3, 4],
      hailRadius: 3000,
    });

    expect(column(events, 'HailUnanswered', 'time').flat()).toEqual([0, 60, 120]);
    expect(column(events, 'HailUnanswered', 'shuttlesInRange', 'refusals')[0]).toEqual([
      3,
      [
        { reason: 'wait', shuttles: 2 },
        { reason: 'deadline', shuttles: 1 },
      ],
    ]);
  });
});

describe('an idle shuttle', () => {
  test('that parks sees people as they appear, within its sight', () => {
    const events = runOf('paper', [trip('near', 1, 4, { appears: 500 }), trip('far', 6, 5)], { sightRadius: 1000 });

    expect(column(events, 'PassengerBoarded', 'passenger', 'time', 'node', 'walkMetres')).toEqual([
      ['near', 500, 0, 1000],
    ]);
    expect(column(events, 'PassengerBoarded', 'directMetres', 'soloMicros')).toEqual([[4000, 4e6]]);
    expect(column(events, 'PassengerGaveUp', 'passenger', 'reason')).toEqual([['far', 'unseen']]);
  });

  test('that seeks goes back to where it met demand', () => {
    const events = runOf('paper', [trip('A', 0, 4), trip('B', 0, 2, { appears: 2000 })], { idle: 'seek' });

    expect(column(events, 'ShuttleDeparted', 'time', 'purpose', 'to').slice(0, 3)).toEqual([
      [0, 'plan', 4],
      [400, 'seek', 0],
      [2000, 'plan', 2],
    ]);
  });
});
