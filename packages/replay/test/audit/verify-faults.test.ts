// The checker, checked: each case plants one fault in a sound run, works the chain out afresh, and names the finding.
import { sha256 } from '@shuttles/log/internal/node';
import { describe, expect, it } from 'vitest';
import { verifyRun } from '../../src/index.js';
import { asImport, cancellation, chained, forked, onStreet, rebalancing, renumbered, trip, withStops } from './runs.js';

/** A, a party of 2, rides from n0 to n6. B joins at n1, and leaves first. C cannot wait for a ride back. */
const pooled = (policy, destinationOfB = 7) =>
  onStreet(
    [trip('A', 0, 6, { party: 2, due: 2000 }), trip('B', 1, destinationOfB), trip('C', 3, 0, { patience: 50 })],
    {
      policy,
      dwell: 10,
      seats: 3,
      costPerKm: 1.000001,
    },
  );

const runs = {
  paper: () => pooled('paper'),
  fair: () => pooled('fair', 4),
  estimated: () => asImport(pooled('paper'), 'estimated'),
  recorded: () => asImport(pooled('paper'), 'recorded'),
  cancellation,
  // C brings B's fare down again, though not as far as the quote.
  'newcomer after a cancellation': () =>
    onStreet([trip('A', 2, 5, { cancels: 50 }), trip('B', 2, 5), trip('C', 4, 5, { appears: 60 })], { policy: 'fair' }),
  // It bears the name, and makes none of the promises.
  'own policy called fair': () => {
    const run = pooled('paper');
    Object.assign(run.events[0].settings.policy, { name: 'fair', sha256: '0'.repeat(64) });
    return run;
  },
  stops: withStops,
  rebalancing,
  'half a cent': () => onStreet([trip('A', 0, 1)], { costPerKm: 1.005 }),
  fork: () => forked(pooled('paper'), 2),
  wandering: () => forked(onStreet([trip('A', 3, 4)], { idle: 'wander' }), 2),
};
const simulated = ['paper', 'fair'];
const imported = ['estimated', 'recorded'];
const onMap = [...simulated, 'estimated'];
const all = [...simulated, ...imported];

/** `Type` is the first event of that type, `Type B` the first about passenger B, and `last Type` the last. */
function find(events, which) {
  const [, last, type, passenger] = /^(last )?(\w+) ?(.*)$/.exec(which);
  return events[last ? 'findLast' : 'find'](
    (event) => event.type === type && (!passenger || event.passenger === passenger),
  );
}

// Ways to forge a run. One that gives an event says that the fault must be laid to it.
const edit = (which, change) => (events) => (change(find(events, which)), find(events, which));
const set = (which, fields) => (events) => Object.assign(find(events, which), fields);
const add = (which, ...changes) =>
  edit(which, (event) => changes.forEach((field, at) => at % 2 === 0 && (event[field] += changes[at + 1])));
const repeat = (which) => (events) => {
  const at = events.indexOf(find(events, which));
  events.splice(0, Infinity, ...renumbered(events.toSpliced(at, 0, events[at])));
  return events[at + 1];
};
/** Puts a harmless event in its place, so that no step goes missing. */
const drop = (which) => (events) => {
  const seen = { type: 'PassengerSeen', stream: 'shuttle:1', shuttle: '1', passenger: 'A', node: 0, walkMetres: 0 };
  const { seq, step, time } = find(events, which);
  events[seq - 1] = { seq, step, time, ...seen };
};
/** Tells of it while the shuttle still stands at n0. */
const beforeLeaving = (which) => (events) => {
  const { seq, step, time } = find(events, 'ShuttleDeparted');
  return (events[seq - 1] = { ...find(events, which), seq, step, time, node: 0 });
};
/** The fault shows only at a later event. */
const later = (forge) => (events) => void forge(events);
const promise = (fields) => later(edit('OfferAccepted B', ({ promises }) => Object.assign(promises, fields)));
const sharedLeg = (events) => events.find(({ type, riders }) => type === 'LegCompleted' && riders.length === 2);
const forkWith = (tariff) =>
  edit('RunForked', (fork) => (fork.settings = { ...fork.settings, tariff: { ...fork.settings.tariff, ...tariff } }));
/** In the step of that event, shuttle 1 is withdrawn and a fork leaves none at work. */
const withdrawAt =
  (which, times = 1) =>
  (events) => {
    const { step, time, settings } = find(events, which);
    const withdrawn = { seq: 0, step, time, stream: 'shuttle:1', type: 'ShuttleWithdrawn', shuttle: '1' };
    if (settings) find(events, which).settings = { ...settings, fleet: { ...settings.fleet, size: 0 } };
    events.splice(
      0,
      Infinity,
      ...renumbered(events.toSpliced(find(events, which).seq, 0, ...Array(times).fill(withdrawn))),
    );
  };
const about = (passenger) => ({ passenger, stream: `passenger:${passenger}` });

// prettier-ignore
const faults = {
  syntax: [
    [all, /"Teleported" is not a type of event/, (events) => void set('ShuttleArrived', { type: 'Teleported' })(events)],
    [all, /"chargedMicros" should be whole millionths/, later(add('PassengerAlighted', 'chargedMicros', 0.5))],
    [all, /"riders" should be/, later(set('LegCompleted', { riders: undefined }))],
  ],
  sequence: [
    [all, /event 3 should be here, but this is event 4/, (events) => void (events[2].seq += 1)],
    [all, /begins with step 1, not 2/, add('RunStarted', 'step', 1)],
    [all, /begins with RunStarted, not RunFinished/, set('RunStarted', { type: 'RunFinished', events: 1 })],
    [all, /has already started/, repeat('RunStarted')],
    [all, /step \d+ follows step/, add('ShuttleArrived', 'step', 2)],
    [all, /time runs back/, add('PassengerAlighted', 'time', -1)],
    [simulated, /began at .* and goes on at/, add('PassengerAlighted', 'time', 1)],
    [all, /the stream is recorded as "run"/, set('ShuttleArrived', { stream: 'run' })],
    [all, /the stream is recorded as "passenger:B"/, set('RideRequested A', { stream: 'passenger:B' })],
    [all, /the number of events/, add('RunFinished', 'events', 1)],
    [all, /has already finished/, repeat('RunFinished')],
  ],
  map: [
    [all, /its hash is not the one recorded/, edit('RunStarted', ({ map }) => (map.sha256 = '0'.repeat(64)))],
    [all, /which has 9 nodes/, edit('RunStarted', ({ map }) => (map.nodes += 1))],
  ],
  invariant: [
    [[...simulated, 'fork'], /the size of the fleet is recorded as 2/, (events) => void (events.findLast(({ settings }) => settings).settings.fleet.size = 2)],
    [simulated, /joins the fleet outside a start or a fork/, set('ShuttleArrived', { type: 'ShuttleAdded', shuttle: '2', stream: 'shuttle:2', seats: 3 })],
    [simulated, /is withdrawn outside a fork/, withdrawAt('RideRequested')],
    [['fork'], /has already been withdrawn/, withdrawAt('RunForked', 2)],
    [['fork'], /takes on a passenger after it was withdrawn/, withdrawAt('RunForked')],
    [['wandering'], /drives on after it was withdrawn/, withdrawAt('RunForked')],
    [['stops'], /shifts of shuttle 1 are out of order/, edit('ShuttleAdded', ({ shifts }) => shifts.reverse())],
    [['stops'], /takes on a passenger outside its shifts/, later(edit('ShuttleAdded', ({ shifts }) => (shifts[0].from = 1)))],
    [['stops'], /passenger A alights after the shift/, later(edit('ShuttleAdded', ({ shifts }) => (shifts[0].until = 1399)))],
    [['stops'], /depot where its next shift does not begin/, later(edit('ShuttleAdded', ({ shifts }) => (shifts[1].node = 2)))],
    [['stops'], /1 wheelchairs aboard and places for 0/, later(set('ShuttleAdded', { wheelchairs: undefined }))],
    [['stops'], /the wheelchairs of passenger W/, set('OriginInserted W', { wheelchairs: undefined })],
    [['stops'], /beyond their limit of 999 m/, set('RideRequested A', { maxWalk: 999 })],
    [['stops'], /the walk in metres/, edit('RideRequested A', ({ meetingPoints }) => (meetingPoints.pickups[0].metres -= 1))],
    [['stops'], /not among their meeting points/, edit('MeetingPointsAgreed', ({ dropoff }) => (dropoff.metres -= 1))],
    [['stops'], /when passenger A reaches the pickup/, add('MeetingPointsAgreed', 'reachesPickup', -1)],
    [['stops'], /walk of passenger A after their ride/, add('MeetingPointsAgreed', 'secondsAfter', -1)],
    [['rebalancing'], /out of range of the hail/, later(edit('RunStarted', ({ settings }) => (settings.policy.hailRadius = 5999)))],
    [['rebalancing'], /rebalances to a place from which it has heard no hail/, later(edit('RunStarted', ({ settings }) => (settings.fleet.idle = 'park')))],
    // The fleet and its drives
    [simulated, /only an import can have recorded distances/, set('RunStarted', { distances: 'recorded' })],
    [all, /already in the fleet/, repeat('ShuttleAdded')],
    [all, /has 4 seats, but/, add('ShuttleAdded', 'seats', 1)],
    [all, /#8 is not on the map/, set('ShuttleAdded', { node: 8 })],
    [all, /shuttle 2 is not in the fleet/, set('ShuttleDeparted', { shuttle: '2', stream: 'shuttle:2' })],
    [all, /is at node n0, not node n1/, add('ShuttleDeparted', 'from', 1)],
    [all, /is still driving/, repeat('ShuttleDeparted')],
    [all, /is not driving/, repeat('ShuttleArrived')],
    [imported, /before its stop is over/, later(add('PassengerBoarded', 'readyAt', 0.001))],
    [all, /due to arrive before it leaves/, set('last ShuttleDeparted', { arrives: 1 })],
    [all, /#8 is not on the map/, set('ShuttleDeparted', { to: 8 })],
    [['recorded'], /edge 99 is not on the map/, edit('ShuttleDeparted', ({ edges }) => edges.push(99))],
    [onMap, /has no edge \d+ that leaves/, edit('last ShuttleDeparted', ({ edges }) => edges.reverse())],
    [onMap, /the edges lead to node n6, not node n5/, add('last ShuttleDeparted', 'to', -1)],
    [onMap, /the drive's length/, add('last ShuttleDeparted', 'metres', 0.001)],
    [simulated, /the time of arrival/, add('last ShuttleDeparted', 'arrives', 0.001)],
    [['paper', ...imported], /has only \d+ edges/, add('DriveShortened', 'edgeCount', 9)],
    [['paper', ...imported], /has already passed/, add('DriveShortened', 'arrives', -1)],
    [['paper', 'estimated'], /the drive's length/, add('DriveShortened', 'metres', 1)],
    [all, /was driving to node n6/, add('last ShuttleArrived', 'node', -1)],
    [imported, /the time of arrival/, later(add('last ShuttleDeparted', 'arrives', -1))],
    [all, /the drive's length/, add('last ShuttleArrived', 'metres', 0.001)],
    // Legs
    [all, /does not begin at the last stop/, add('LegCompleted', 'from', 1)],
    [all, /the leg's driving time/, add('LegCompleted', 'seconds', 0.001)],
    [all, /the list of the leg's riders/, edit('LegCompleted', ({ riders }) => riders.push('B'))],
    [all, /the list of the leg's riders/, set('last LegCompleted', { riders: ['B'] })],
    [all, /the list of the leg's riders/, (events) => void sharedLeg(events).riders.reverse()],
    [simulated, /is not next in the plan/, add('LegCompleted', 'leg', 5)],
    [simulated, /the end of the stop/, add('LegCompleted', 'readyAt', 1)],
    [imported, /the end of the stop/, add('LegCompleted', 'readyAt', -10.001)],
    [all, /has not completed the leg/, drop('LegCompleted')],
    // Seats count people: A and B are two bookings, and three people.
    [all, /has 3 aboard and 2 seats/, (events) => void (events[0].settings.fleet.seats = events[1].seats = 2)],
    // Passengers
    [all, /has already asked for a ride/, repeat('RideRequested')],
    [all, /#8 is not on the map/, set('RideRequested', { origin: 8 })],
    [all, /#8 is not on the map/, set('RideRequested', { destination: 8 })],
    [all, /has not asked for a ride/, set('PassengerGaveUp', about('Z'))],
    [all, /already has a final status/, repeat('PassengerGaveUp')],
    [all, /has already been taken on/, set('PassengerGaveUp', about('A'))],
    [all, /gives up before their time/, later(add('RideRequested C', 'givesUp', 0.001))],
    [all, /passenger C has no final status/, drop('PassengerGaveUp')],
    [all, /the party of passenger A/, add('PassengerBoarded', 'party', -1)],
    [all, /the walk in metres/, add('PassengerBoarded', 'walkMetres', 0.01)],
    [simulated, /is already aboard/, repeat('PassengerBoarded')],
    [imported, /has already been taken on/, repeat('PassengerBoarded')],
    [all, /boards before they appear/, later(set('RideRequested B', { appears: 110.001 }))],
    [['paper', ...imported], /boards after their time to give up/, later(set('RideRequested B', { givesUp: 110 }))],
    [['fair'], /passenger B boards away from their planned stop/, beforeLeaving('PassengerBoarded B')],
    [all, /the ride of passenger B/, add('PassengerAlighted B', 'rideMetres', 0.001)],
    [all, /the lateness of passenger A/, add('PassengerAlighted A', 'lateSeconds', 1)],
    [['paper', ...imported], /the lateness of passenger A/, later(set('RideRequested A', { arriveBy: 100 }))],
    [simulated, /passenger A alights away from their destination/, set('PassengerAlighted B', { passenger: 'A' })],
    [simulated, /only an imported ride has a recorded fare/, set('PassengerAlighted', { recordedMicros: 1 })],
    [['fair'], /passenger B has not boarded/, beforeLeaving('PassengerAlighted B')],
    [all, /has already asked for a ride/, set('PassengerGaveUp', { type: 'RequestRejected', ...about('B'), row: 9, party: 1, appears: 0, reason: 'off_map', detail: '' })],
    [['paper'], /#8 is not on the map/, set('PassengerSeen', { node: 8 })],
    // Plans
    [simulated, /#8 is not on the map/, set('OriginInserted', { node: 8 })],
    [simulated, /the list of the leg's riders is recorded as \[\]/, (events) => {
      Object.assign(find(events, 'LegRepriced').after, { riders: [], sharesMicros: [], costMicros: 0 });
      find(events, 'FaresQuoted').quotes[0].fareMicros = 0;
      if (find(events, 'OfferAccepted')) drop('OfferAccepted')(events);
    }],
    [['paper'], /plans no stop for passenger A/, (events) => ['DestinationInserted', 'LegRepriced', 'FaresQuoted'].forEach((type) => drop(type)(events))],
    [simulated, /passenger A is already aboard/, set('last ShuttleDeparted', { type: 'BookingWithdrawn', passenger: 'A' })],
    [['cancellation'], /still needs stop/, set('BookingWithdrawn', { type: 'StopRemoved', stop: 1, node: 2 })],
    [simulated, /an imported run has no plans/, later(set('RunStarted', { source: 'import' }))],
    [simulated, /the party of passenger A/, add('OriginInserted', 'party', -1)],
    [simulated, /the walk in metres/, add('OriginInserted', 'walkMetres', 1)],
    [simulated, /is to board away from their origin/, set('OriginInserted A', { node: 1, walkMetres: 1000 })],
    [simulated, /is bound for node n6/, add('DestinationInserted A', 'node', -1)],
    [simulated, /already has a stop/, repeat('DestinationInserted')],
    [simulated, /is not at that node and position/, add('DestinationInserted', 'index', 3)],
    [simulated, /has no stop 99/, set('LegRepriced', { leg: 99 })],
    [simulated, /has no priced leg to its stop/, later(edit('last LegRepriced', ({ after }) => (after.from = 5)))],
    [['fair'], /accepts an offer after they were taken on/, repeat('OfferAccepted')],
    [['cancellation'], /is neither aboard shuttle 1 nor booked/, repeat('BookingWithdrawn')],
  ],
  fare: [
    [all, /the solo fare of passenger A/, add('RideRequested', 'soloMicros', 1)],
    [all, /the solo fare of passenger A/, add('PassengerBoarded', 'soloMicros', 1)],
    [all, /the direct distance of passenger A/, add('PassengerBoarded', 'directMetres', 1, 'soloMicros', 1000)],
    [all, /the leg's length/, add('LegCompleted', 'metres', 0.001)],
    [all, /the leg's cost/, edit('LegCompleted', (leg) => ((leg.costMicros += 2), (leg.sharesMicros[0] += 2)))],
    [['cancellation'], /the leg's cost in millionths is recorded as 1, but works out as 0/, set('LegCompleted', { costMicros: 1 })],
    [all, /the split of the leg's cost/, (events) => {
      const leg = sharedLeg(events);
      leg.sharesMicros = [leg.sharesMicros[0] - 1, leg.sharesMicros[1] + 1];
      return leg;
    }],
    [all, /the fare of passenger B/, add('PassengerAlighted', 'fareMicros', 10_000, 'chargedMicros', 10_000)],
    [all, /the credit of passenger B/, add('PassengerAlighted', 'creditMicros', 10_000, 'chargedMicros', -10_000)],
    [all, /the charge of passenger B/, add('PassengerAlighted', 'roundingMicros', 10_000, 'chargedMicros', 10_000)],
    [all, /the rounding of passenger B/, add('PassengerAlighted', 'roundingMicros', 1)],
    [['cancellation'], /the credit of passenger B/, set('PassengerAlighted', { creditMicros: 0, chargedMicros: 3_000_000 })],
    [simulated, /the leg's cost/, edit('LegRepriced', ({ after }) => (after.costMicros += 1))],
    [simulated, /the split of the leg's cost/, edit('LegRepriced', ({ after }) => (after.sharesMicros[0] -= 1))],
    [simulated, /the leg before repricing/, edit('last LegRepriced', (event) => (event.before = event.after))],
    [simulated, /not the leg as last priced/, later(edit('last LegRepriced', ({ after }) => (after.seconds += 1)))],
    [simulated, /the price told to passenger A/, edit('FaresQuoted', ({ quotes }) => (quotes[0].fareMicros -= 1))],
    [simulated, /has not been told their fare/, later(edit('last FaresQuoted', ({ quotes }) => quotes.shift()))],
    [['fair'], /the offer to passenger A/, add('OfferAccepted', 'fareMicros', 1)],
    [['paper'], /rode less than the direct distance/, (events) => {
      for (const type of ['RideRequested', 'PassengerBoarded']) add(`${type} B`, 'directMetres', 1, 'soloMicros', 1000)(events);
    }],
    [['fork'], /cannot change the tariff/, forkWith({ minorUnitMicros: 1 })],
    [['fork'], /cannot change the tariff/, forkWith({ currency: 'USD' })],
    [['fork'], /cannot change the tariff/, forkWith({ costPerKm: 2 })],
    [['half a cent'], /the charge of passenger A/, set('PassengerAlighted', { chargedMicros: 1_000_000, roundingMicros: -5000 })],
  ],
  promise: [
    [['fair'], /with no promises/, drop('OfferAccepted B')],
    [['fair'], /not promised a pickup/, promise({ pickupBefore: 900.001 })],
    [['fair'], /not promised a ride of at most 460 s/, promise({ longestRide: 460.001 })],
    [['fair'], /not promised a ride of at most/, promise({ longestRide: null })],
    [['fair'], /not promised to arrive/, later(edit('OfferAccepted A', ({ promises }) => (promises.arriveBy += 1)))],
    [['fair'], /not promised their quote/, promise({ quoteMicros: null })],
    [['fair'], /the quote is recorded as/, edit('OfferAccepted', ({ promises }) => (promises.quoteMicros += 1))],
    [['fair'], /quoted more than their solo fare/, later(add('RideRequested A', 'directMetres', -1, 'soloMicros', -1000))],
    [['fair'], /boards at 110 s/, promise({ pickupBefore: 110 })],
    [['fair'], /rides for 310 s/, promise({ longestRide: 309.999 })],
    [['fair'], /arrives at 420 s/, promise({ arriveBy: 419.999 })],
    [['cancellation'], /lifted above their quote by a newcomer/, set('last FaresQuoted', { cause: 'joining' })],
  ],
  unfinished: [[all, /without its closing event/, (events) => void events.pop()]],
};

const made = {};
const sound = (kind) => {
  const { events, map } = (made[kind] ??= runs[kind]());
  return { events: JSON.parse(JSON.stringify(events)), map };
};
const faultIn = async (lines, map, head?) =>
  (
    await verifyRun(
      { file: 'events.jsonl', lines: () => [{ lines, firstLine: 1 }], mapBytes: () => map },
      { sha256, head },
    )
  ).fault;

describe.each(Object.keys(runs))('a run of the kind "%s"', (kind) => {
  it('passes as it was recorded, and fails chain and head when those alone are wrong', async () => {
    const { events, map } = sound(kind);
    const lines = chained(events);
    expect(await faultIn(lines, map)).toBeNull();
    expect(await faultIn(lines.with(2, lines[2].replace(':', ': ')), map)).toMatchObject({ check: 'chain', seq: 3 });
    expect(await faultIn(lines, map, '0'.repeat(64))).toMatchObject({ check: 'head', seq: lines.length });
  });

  const cases = Object.entries(faults).flatMap(([check, rows]) =>
    rows.flatMap(([kinds, problem, forge]) => (kinds.includes(kind) ? [[check, problem, forge]] : [])),
  );
  it.each(cases)('fails the %s check: %s', async (check, problem, forge) => {
    const { events, map } = sound(kind);
    const blamed = forge(events);
    const fault = await faultIn(chained(events), map);
    expect(fault).toMatchObject({ check, problem: expect.stringMatching(problem), ...(blamed && { seq: blamed.seq }) });
  });
});
