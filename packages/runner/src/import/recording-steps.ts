import {
  defaultSettings,
  FORMAT_VERSION,
  initialState,
  isUnroutable,
  metres,
  priceLeg,
  seconds,
  type Fact,
  type FactOf,
  type Micros,
  type PassengerId,
  type RunEvent,
  type RunState,
  type Seconds,
  type ShuttleId,
  type Tariff,
} from '@shuttles/core';
import { applyEvent, costOf, nextStep, settleFare } from '@shuttles/core/internal';
import {
  requestTime,
  type RecordedDrive,
  type RecordedRide,
  type RecordedRow,
  type RecordedStop,
  type RecordedVehicle,
  type Recording,
} from '@shuttles/formats/internal';
import TinyQueue from 'tinyqueue';
import { describeMap } from '../record/map-file.js';

/** The facts of one step. They are worked out one by one, each from the state that the one before leaves. */
interface RecordedStep {
  readonly time: Seconds;
  readonly facts: Iterable<Fact>;
}

function known<Value>(value: Value | undefined, name: string): Value {
  if (value === undefined) throw new Error(`the recording is inconsistent: it does not account for ${name}.`);
  return value;
}

/** Says what each row and each vehicle of a recording does, as facts. Core's rules price the legs. */
class RecordedFacts {
  private readonly charges = new Map<PassengerId, Micros | null>();

  constructor(
    private readonly state: RunState,
    private readonly recording: Recording,
    private readonly tariff: Tariff,
  ) {}

  *ofRow(row: RecordedRow): Generator<RecordedStep> {
    if (isUnroutable(row)) return yield { time: row.appears, facts: [{ type: 'RequestRejected', ...row }] };
    const { outcome, ...request } = row;
    const { passenger } = row;
    if (outcome === undefined) this.charges.set(passenger, row.record?.chargeMicros ?? null);
    const soloMicros = costOf(row.directMetres, this.tariff);
    yield { time: requestTime(row), facts: [{ type: 'RideRequested', ...request, soloMicros }] };
    if (row.bookedAt !== null) yield { time: row.appears, facts: [{ type: 'PassengerAppeared', passenger }] };
    switch (outcome?.kind) {
      case 'unserved':
        return yield { time: row.givesUp, facts: [{ type: 'PassengerGaveUp', passenger, reason: 'unserved' }] };
      case 'cancelled':
        return yield { time: outcome.time, facts: [{ type: 'PassengerCancelled', passenger, reason: outcome.reason }] };
      case 'drive':
        return yield* this.ofLoneRide(row, outcome);
    }
  }

  /** A drive that ends at a stop arrives in that stop's step. */
  *ofVehicle({ id: shuttle, tasks }: RecordedVehicle): Generator<RecordedStep> {
    let leg = 0;
    let arrival: { readonly time: Seconds; readonly facts: Fact[] } | undefined;
    for (const task of tasks) {
      const joined = task.kind === 'stop' && task.time === arrival?.time ? arrival : undefined;
      if (arrival && !joined) yield arrival;
      if (task.kind === 'stop') {
        arrival = undefined;
        yield { time: task.time, facts: this.ofStop(shuttle, ++leg, task, joined?.facts ?? []) };
        continue;
      }
      const { from, to, metres, departs, arrives, edges } = task;
      arrival = { time: arrives, facts: [{ type: 'ShuttleArrived', shuttle, node: to, metres }] };
      yield {
        time: departs,
        facts: [{ type: 'ShuttleDeparted', shuttle, purpose: 'recorded', from, to, metres, arrives, edges }],
      };
    }
    if (arrival) yield arrival;
  }

  private *ofLoneRide({ passenger, record }: RecordedRide, drive: RecordedDrive): Generator<RecordedStep> {
    const { departs, arrives, metres, edges } = drive;
    yield { time: departs, facts: [{ type: 'RideStarted', passenger, metres, arrives, edges }] };
    const owedMicros = costOf(metres, this.tariff);
    const { fareMicros, roundingMicros, chargedMicros } = settleFare({ owedMicros, promises: null }, this.tariff);
    const recordedMicros = record?.chargeMicros ?? null;
    yield {
      time: arrives,
      facts: [
        { type: 'RideEnded', passenger, rideMetres: metres, fareMicros, roundingMicros, chargedMicros, recordedMicros },
      ],
    };
  }

  private *ofStop(shuttle: ShuttleId, leg: number, stop: RecordedStop, arrival: readonly Fact[]): Generator<Fact> {
    yield* arrival;
    const { state, tariff, charges } = this;
    const { sinceStop, riders } = known(state.shuttles.get(shuttle), shuttle);
    const { node, readyAt } = stop;
    const stretch = { from: sinceStop.node, to: node, metres: sinceStop.metres, seconds: sinceStop.seconds };
    yield { type: 'LegCompleted', shuttle, leg, ...priceLeg(stretch, riders, tariff), readyAt };
    for (const passenger of stop.alighting) {
      const rider = known(
        riders.find(({ id }) => id === passenger),
        passenger,
      );
      const ride = { rideMetres: rider.riddenMetres, lateSeconds: seconds(0), ...settleFare(rider, tariff) };
      yield {
        type: 'PassengerAlighted',
        shuttle,
        passenger,
        node,
        ...ride,
        recordedMicros: charges.get(passenger) ?? null,
      };
      charges.delete(passenger);
    }
    const { nodes } = this.recording.map;
    for (const passenger of stop.boarding) {
      const { party, x, y, directMetres, soloMicros } = known(state.passengers.get(passenger), passenger).request;
      const walkMetres = metres(Math.sqrt((nodes.x[node]! - x) ** 2 + (nodes.y[node]! - y) ** 2));
      yield {
        type: 'PassengerBoarded',
        shuttle,
        passenger,
        party,
        node,
        walkMetres,
        directMetres,
        soloMicros,
        readyAt,
      };
    }
  }
}

/** The steps of all rows and vehicles by time. At one time rows come before vehicles, and each keeps its own order. */
function* inTimeOrder({ rows, rowCount, vehicles }: Recording, facts: RecordedFacts): Generator<RecordedStep> {
  const due = new TinyQueue<{ step: RecordedStep; rank: number; rest: Iterator<RecordedStep> }>(
    [],
    (one, other) => one.step.time - other.step.time || one.rank - other.rank,
  );
  function schedule(rest: Iterator<RecordedStep>, rank: number): void {
    const next = rest.next();
    if (!next.done) due.push({ step: next.value, rank, rest });
  }
  function* before(time: number): Generator<RecordedStep> {
    while ((due.peek()?.step.time ?? Infinity) < time) {
      const { step, rank, rest } = due.pop()!;
      yield step;
      schedule(rest, rank);
    }
  }
  vehicles.forEach((vehicle, at) => schedule(facts.ofVehicle(vehicle), rowCount + at));
  for (const row of rows) {
    yield* before(requestTime(row));
    schedule(facts.ofRow(row), row.row);
  }
  yield* before(Infinity);
}

/** Where a record states no seats, every vehicle gets as many as the fullest needed. */
function* openingOf(recording: Recording, tariff: Tariff, inputs: FactOf<'RunStarted'>['inputs']): Generator<Fact> {
  const { vehicles, distances, calendar, record } = recording;
  const needed = Math.max(1, recording.mostAboard);
  const seats = vehicles.reduce((most, vehicle) => Math.max(most, vehicle.seats ?? 0), needed);
  const settings: RunState['settings'] = {
    seed: 0,
    fleet: { size: vehicles.length, seats, idle: 'park', sightRadius: 0, dwell: seconds(0) },
    policy: { ...defaultSettings.policy, name: 'recorded' },
    tariff,
  };
  yield {
    ...{ type: 'RunStarted', format: FORMAT_VERSION, source: 'import', distances, settings },
    ...{ map: describeMap(recording.map), inputs },
    ...(calendar && { calendar }),
    ...(record && { record }),
    ...(vehicles.some((vehicle) => (vehicle.seats ?? seats) !== seats) && { listedFleet: true }),
  };
  for (const { id: shuttle, start: node, seats: own = seats } of vehicles)
    yield { type: 'ShuttleAdded', shuttle, node, seats: own };
}

/** A recording as the steps of a run, from RunStarted to RunFinished. It holds only the rides that are under way. */
export function* stepsOfRecording(
  recording: Recording,
  tariff: Tariff,
  inputs: FactOf<'RunStarted'>['inputs'],
): Generator<RunEvent[]> {
  const state = initialState();
  function eventsOf({ time, facts }: RecordedStep): RunEvent[] {
    const { step } = state;
    const events: RunEvent[] = [];
    for (const fact of facts) {
      const event = nextStep({ seq: state.seq, step }, time, [fact])[0]!;
      applyEvent(state, event);
      events.push(event);
    }
    return events;
  }

  for (const step of inTimeOrder(recording, new RecordedFacts(state, recording, tariff))) {
    if (state.seq === 0) yield eventsOf({ time: step.time, facts: openingOf(recording, tariff, inputs) });
    yield eventsOf(step);
  }
  const stranded = [...state.passengers.keys()].map((passenger): Fact => ({
    type: 'PassengerStranded',
    passenger,
    reason: 'record_ends',
  }));
  if (stranded.length > 0) yield eventsOf({ time: state.time, facts: stranded });
  yield eventsOf({ time: state.time, facts: [{ type: 'RunFinished', events: state.seq + 1 }] });
}
