import { describe, expect, test } from 'vitest';
import { given, only, sees, wants } from './story.js';

const refusals = (facts) =>
  only('PassengerRefused', facts).map(({ passenger, reason, figures }) => ({ passenger, reason, figures }));
const boarders = (facts) => only('PassengerBoarded', facts).map((fact) => fact.passenger);

describe('an empty shuttle', () => {
  test('takes the farthest by air first, and prices the whole group at once', () => {
    const facts = given([]).when(sees(0, wants('A', 0, 2), wants('B', 0, 4), wants('C', 0, 4)));

    expect(boarders(facts)).toEqual(['B', 'C', 'A']);
    expect(only('LegRepriced', facts).map((fact) => fact.after)).toEqual([
      {
        from: 0,
        to: 2,
        metres: 2000,
        seconds: 200,
        costMicros: 2_000_000,
        riders: ['B', 'C', 'A'],
        sharesMicros: [666_667, 666_667, 666_666],
      },
      {
        from: 2,
        to: 4,
        metres: 2000,
        seconds: 200,
        costMicros: 2_000_000,
        riders: ['B', 'C'],
        sharesMicros: [1_000_000, 1_000_000],
      },
    ]);
    expect(only('FaresQuoted', facts).map((fact) => fact.quotes.map((quote) => quote.fareMicros))).toEqual([
      [1_666_667, 1_666_667, 666_666],
    ]);
  });

  test('gives each refusal its reason and numbers', () => {
    const facts = given([]).when(
      sees(0, wants('A', 0, 4), wants('here', 1, 0), wants('north', 0, 8), wants('aside', 0, 7)),
    );

    expect(refusals(facts)).toEqual([
      { passenger: 'here', reason: 'backwards', figures: { stopsAgo: 0 } },
      { passenger: 'north', reason: 'direction', figures: { angleDegrees: 90, limitDegrees: 20 } },
      { passenger: 'aside', reason: 'deviation', figures: { deviationMetres: 5200, limitMetres: 4000 } },
    ]);
  });

  test('accepts a deviation up to the tolerance, and no further', () => {
    const crowd = sees(0, wants('A', 0, 4), wants('B', 0, 7));

    expect(boarders(given([], { firstPathTolerance: 0.3 }).when(crowd))).toEqual(['A', 'B']);
    expect(boarders(given([], { firstPathTolerance: 0.2999 }).when(crowd))).toEqual(['A']);
  });

  test('boards a party whole or not at all, and charges it a share a seat', () => {
    const crowd = sees(0, wants('A', 0, 4, { party: 3 }), wants('B', 0, 4, { party: 2 }), wants('C', 0, 4));
    const facts = given([], { seats: 4 }).when(crowd);

    expect(refusals(facts)).toEqual([{ passenger: 'B', reason: 'seats', figures: { party: 2, openSeats: 1 } }]);
    expect(only('LegRepriced', facts)[0].after.sharesMicros).toEqual([3_000_000, 1_000_000]);
  });

  test('is not steered by a party that could never fit', () => {
    const facts = given([], { seats: 2 }).when(sees(0, wants('crowd', 0, 6, { party: 3 }), wants('A', 0, 8)));

    expect(boarders(facts)).toEqual(['A']);
  });
});

describe('a shuttle with riders', () => {
  test('splits the leg it is driving, and tells both riders their price', () => {
    const facts = given([sees(0, wants('A', 0, 4))]).when(sees(100, wants('B', 1, 3)));

    const who = { shuttle: '1', passenger: 'B' };
    const repriced = { type: 'LegRepriced', shuttle: '1', causedBy: ['B'] };
    const alone = (from, to) => {
      const km = to - from;
      return {
        from,
        to,
        metres: km * 1000,
        seconds: km * 100,
        costMicros: km * 1e6,
        riders: ['A'],
        sharesMicros: [km * 1e6],
      };
    };
    expect(facts).toEqual([
      { type: 'PassengerSeen', ...who, node: 1, walkMetres: 0 },
      {
        type: 'OriginInserted',
        ...who,
        party: 1,
        arriveBy: null,
        node: 1,
        walkMetres: 0,
        stop: 2,
        index: 0,
        newStop: true,
        notBefore: null,
        why: 'seen',
      },
      {
        type: 'DestinationInserted',
        ...who,
        node: 3,
        stop: 3,
        index: 1,
        newStop: true,
        why: 'nearer_than_next',
        figures: { toDestinationMetres: 2000, toNextStopMetres: 3000 },
      },
      { ...repriced, leg: 2, cause: 'new_origin', before: null, after: alone(0, 1) },
      {
        ...repriced,
        leg: 3,
        cause: 'new_destination',
        before: null,
        after: { ...alone(1, 3), riders: ['A', 'B'], sharesMicros: [1e6, 1e6] },
      },
      { ...repriced, leg: 1, cause: 'new_destination', before: alone(0, 4), after: alone(3, 4) },
      {
        type: 'FaresQuoted',
        shuttle: '1',
        cause: 'joining',
        causedBy: ['B'],
        quotes: [
          { passenger: 'A', fareMicros: 3e6 },
          { passenger: 'B', fareMicros: 1e6 },
        ],
      },
      { type: 'DriveShortened', shuttle: '1', to: 1, edgeCount: 1, metres: 1000, arrives: 100 },
      { type: 'ShuttleArrived', shuttle: '1', node: 1, metres: 1000 },
      { type: 'LegCompleted', shuttle: '1', leg: 2, ...alone(0, 1), readyAt: 100 },
      {
        type: 'PassengerBoarded',
        ...who,
        party: 1,
        node: 1,
        walkMetres: 0,
        directMetres: 2000,
        soloMicros: 2e6,
        readyAt: 100,
      },
      {
        type: 'ShuttleDeparted',
        shuttle: '1',
        purpose: 'plan',
        from: 1,
        to: 3,
        metres: 2000,
        arrives: 300,
        edges: [2, 4],
      },
    ]);
  });

  test('refuses a detour of exactly the limit', () => {
    const meeting = (maxDetour) =>
      given([sees(0, wants('A', 0, 3, { arriveBy: 1000 }))], { maxDetour }).when(sees(100, wants('B', 1, 7)));

    expect(refusals(meeting(1.6))).toEqual([
      { passenger: 'B', reason: 'detour', figures: { changeSeconds: 320, originalSeconds: 200, limitSeconds: 320 } },
    ]);
    expect(boarders(meeting(1.601))).toEqual(['B']);
  });

  test('lets the first rider arrive just on time, counting each dwell on the way', () => {
    const meeting = (arriveBy) =>
      given([sees(0, wants('A', 0, 6, { arriveBy })), sees(10)], { fleet: { dwell: 10 } }).when(
        sees(110, wants('B', 1, 7)),
      );

    expect(boarders(meeting(750))).toEqual(['B']);
    expect(refusals(meeting(749))).toEqual([
      { passenger: 'B', reason: 'deadline', figures: { changeSeconds: 640, availableSeconds: 639 } },
    ]);
  });

  test('does not look when it is full', () => {
    expect(given([sees(0, wants('A', 0, 4))], { seats: 1 }).when(sees(100, wants('B', 1, 4)))).toEqual([]);
  });

  test('measures a direction again only when its last stop has changed', () => {
    const north = wants('N', 1, 8);
    const past = [sees(0, wants('A', 0, 4)), sees(100, north)];

    expect(given(past).when(sees(200, north))).toEqual([]);
    expect(refusals(given([...past, sees(200, wants('B', 2, 6))]).when(sees(300, north)))).toHaveLength(1);
  });

  test('pays one dwell at a node where one leaves and another joins', () => {
    const past = [sees(0, wants('A', 0, 4), wants('B', 0, 2)), sees(30)];
    const facts = given(past, { fleet: { dwell: 30 } }).when(sees(230, wants('C', 2, 3)));

    expect(facts.flatMap((fact) => fact.readyAt ?? [])).toEqual([260, 260]);
    expect(only('OriginInserted', facts)[0].stop).toBeNull();
  });

  test('forgets a finished trip', () => {
    const { shuttle } = given([sees(0, wants('A', 0, 4)), sees(400)]);

    expect([shuttle.trip, shuttle.riders, shuttle.stops]).toEqual([null, [], []]);
  });
});
