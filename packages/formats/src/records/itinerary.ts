import {
  InputError,
  metres,
  seconds,
  type Metres,
  type NodeIndex,
  type PassengerId,
  type Seconds,
  type ShuttleId,
} from '@shuttles/core';
import { formatTime, grouped, type Calendar } from '@shuttles/core/internal';
import { limits } from '../files/limits.js';
import { Spool } from '../files/spool.js';
import {
  mostAboard,
  type RecordedDrive,
  type RecordedStop,
  type RecordedTask,
  type RecordedVehicle,
} from './recording.js';
import type { Ground } from './ride-places.js';

/** A ride in a vehicle that the table names. */
export interface VehicleRide {
  readonly vehicle: ShuttleId;
  readonly row: number;
  readonly line: number;
  readonly passenger: PassengerId;
  readonly party: number;
  readonly origin: NodeIndex;
  readonly destination: NodeIndex;
  readonly pickup: Seconds;
  readonly dropoff: Seconds;
  readonly metres: Metres | null;
}

interface Call {
  readonly ride: VehicleRide;
  readonly boards: boolean;
  readonly node: NodeIndex;
  readonly time: Seconds;
  /** 1 for the end of a ride that began at the same recorded time. */
  readonly round: number;
}

/** A stop, and the drive that leads to it as far as the record tells. */
interface Visit extends RecordedStop {
  readonly comesEmpty: boolean;
  readonly metres: Metres | null;
}

const TOP_KM_PER_HOUR = 200;
/** Records are often kept to the minute. */
const SLACK_SECONDS = 60;
const VISITS_A_BLOCK = 10;

const callsOf = (ride: VehicleRide): [Call, Call] => [
  { ride, boards: true, node: ride.origin, time: ride.pickup, round: 0 },
  { ride, boards: false, node: ride.destination, time: ride.dropoff, round: ride.dropoff === ride.pickup ? 1 : 0 },
];

/** The calls of each stop. Of places with the same time, those where someone gets off come first, and then file order decides. */
function stopsOf(rides: readonly VehicleRide[]): Call[][] {
  const calls = rides
    .flatMap(callsOf)
    .sort((a, b) => a.time - b.time || a.round - b.round || Number(a.boards) - Number(b.boards));
  const stops = new Map<string, Call[]>();
  for (const call of calls) {
    const key = `${call.time} ${call.round} ${call.node}`;
    if (stops.get(key)?.push(call) === undefined) stops.set(key, [call]);
  }
  return [...stops.values()];
}

/** The mean of the riders' recorded lengths, each spread evenly over their time aboard. */
function recordedLength(aboard: Iterable<VehicleRide>, duration: number): Metres | null {
  const parts = [...aboard].flatMap(({ metres, pickup, dropoff }) =>
    metres === null ? [] : metres * (dropoff === pickup ? 1 : duration / (dropoff - pickup)),
  );
  return parts.length === 0 ? null : metres(parts.reduce((sum, part) => sum + part) / parts.length);
}

function visitsOf(stops: readonly (readonly Call[])[], withLengths: boolean): Visit[] {
  const aboard = new Set<VehicleRide>();
  return stops.map((calls, at, all) => {
    const { node, time } = calls[0]!;
    const length = withLengths ? recordedLength(aboard, time - (all[at - 1]?.[0]?.time ?? time)) : null;
    const comesEmpty = aboard.size === 0;
    for (const { ride, boards } of calls) aboard[boards ? 'add' : 'delete'](ride);
    const who = (boards: boolean): PassengerId[] =>
      calls.filter((call) => call.boards === boards).map((call) => call.ride.passenger);
    return {
      kind: 'stop',
      node,
      time,
      readyAt: time,
      alighting: who(false),
      boarding: who(true),
      comesEmpty,
      metres: length,
    };
  });
}

function* byVehicle(rides: Iterable<VehicleRide>): Generator<VehicleRide[]> {
  let own: VehicleRide[] = [];
  for (const ride of rides) {
    if (own.length > 0 && ride.vehicle !== own[0]!.vehicle) {
      yield own;
      own = [];
    }
    own.push(ride);
  }
  if (own.length > 0) yield own;
}

/** Works out what each vehicle did from its rides. The stops wait on disk, and are joined by drives as they are read. */
export class Itineraries {
  mostAboard = 0;
  private readonly spool = new Spool();

  constructor(
    private readonly file: string,
    private readonly ground: Ground,
    private readonly isExact: (node: NodeIndex) => boolean,
    private readonly calendar: Calendar | undefined,
    /** Is told of a ride that its vehicle cannot have made. */
    private readonly setAside: (ride: VehicleRide, problem: string) => void,
  ) {}

  /** The vehicles in order of their first rows. `rides` come by vehicle, and then in file order. */
  async vehiclesOf(rides: Iterable<VehicleRide>, pause: () => Promise<void>): Promise<RecordedVehicle[]> {
    const vehicles: [firstRow: number, vehicle: RecordedVehicle][] = [];
    for (const own of byVehicle(rides)) {
      const vehicle = this.vehicleOf(own);
      if (vehicle && vehicles.push([own[0]!.row, vehicle]) > limits.fleetSize)
        throw this.wrongColumn(`it names more vehicles than the limit of ${grouped(limits.fleetSize)}`);
      await pause();
    }
    return vehicles.sort(([one], [other]) => one - other).map(([, vehicle]) => vehicle);
  }

  private wrongColumn(problem: string): InputError {
    const remedy = 'Check that the vehicle column names single vehicles, or leave it out with --column vehicle=.';
    return new InputError({ file: this.file, problem, remedy });
  }

  /** Undefined if none of its rides is possible. */
  private vehicleOf(rides: readonly VehicleRide[]): RecordedVehicle | undefined {
    const possible = this.possibleAmong(rides);
    const stops = stopsOf(possible);
    let aboard = 0;
    if (stops.flat().some(({ boards }) => (aboard += boards ? 1 : -1) > limits.seats))
      throw this.wrongColumn(`vehicle ${rides[0]!.vehicle} has over ${grouped(limits.seats)} rides under way at once`);
    const visits = visitsOf(stops, this.ground.map.edges.from.length === 0);
    if (visits.length === 0) return undefined;
    const partyOf = new Map(possible.map(({ passenger, party }) => [passenger, party]));
    this.mostAboard = Math.max(this.mostAboard, mostAboard(visits, partyOf));
    const first = this.spool.length;
    for (let at = 0; at < visits.length; at += VISITS_A_BLOCK)
      this.spool.add(JSON.stringify(visits.slice(at, at + VISITS_A_BLOCK)));
    return { id: rides[0]!.vehicle, start: visits[0]!.node, tasks: this.tasksIn(first, this.spool.length) };
  }

  private *tasksIn(firstBlock: number, endBlock: number): Generator<RecordedTask> {
    let last: Visit | undefined;
    for (let block = firstBlock; block < endBlock; block++) {
      for (const next of JSON.parse(this.spool.get(block)) as Visit[]) {
        if (last !== undefined && (last.node !== next.node || next.metres)) yield this.driveBetween(last, next);
        yield (last = next);
      }
    }
  }

  /** With riders, the drive fills the time between the stops; an empty vehicle waits, and leaves just in time. */
  private driveBetween(last: Visit, next: Visit): RecordedDrive {
    const { routes } = this.ground;
    const [from, to, arrives] = [last.node, next.node, next.time];
    const departs = next.comesEmpty ? seconds(Math.max(last.time, arrives - routes.seconds(from, to))) : last.time;
    const length = next.metres ?? routes.metres(from, to);
    return { kind: 'drive', from, to, departs, arrives, metres: length, edges: routes.path(from, to) };
  }

  /** A ride that is too fast by itself goes first, so that one bad position does not take its neighbours with it. */
  private possibleAmong(rides: readonly VehicleRide[]): VehicleRide[] {
    const possible = new Set(rides);
    const reaches = (last: Call | undefined, next: Call): boolean => {
      const problem = last && this.leapBetween(last, next);
      if (problem !== undefined && possible.delete(next.ride)) this.setAside(next.ride, problem);
      return problem === undefined;
    };
    for (const ride of rides) reaches(...callsOf(ride));
    const made: Call[] = [];
    for (const call of stopsOf([...possible]).flat()) {
      while (made.length > 0 && !possible.has(made.at(-1)!.ride)) made.pop();
      if (possible.has(call.ride) && reaches(made.at(-1), call)) made.push(call);
    }
    return [...possible];
  }

  private leapBetween(last: Call, next: Call): string | undefined {
    if (!this.isExact(last.node) || !this.isExact(next.node)) return undefined;
    const { x, y } = this.ground.map.nodes;
    const gap = Math.hypot(x[last.node]! - x[next.node]!, y[last.node]! - y[next.node]!);
    if (gap <= ((next.time - last.time + SLACK_SECONDS) * TOP_KM_PER_HOUR) / 3.6) return undefined;
    const what = (call: Call): string =>
      `${call.boards ? 'pickup' : 'drop-off'} at ${formatTime(call.time, this.calendar)}`;
    return (
      `vehicle ${next.ride.vehicle} cannot make this ${what(next)}: ` +
      `it is ${(gap / 1000).toFixed(1)} km from its ${what(last)} on line ${last.ride.line}`
    );
  }
}
