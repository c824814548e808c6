import { metres, nodeIndex, seconds, type RoadMap } from '@shuttles/core';
import { createRoads, largestConnectedPart } from '@shuttles/roads';
import { DRIVING_SPEED, type PlannedPlace } from '../demand/day-plans.js';
import type { SumoNetwork } from '../maps/graphs/sumo-network.js';
import type { SumoRide, SumoTaxi } from './sumo-outputs.js';

/** So many metres along one of the network's edges. */
export interface LanePoint {
  readonly edge: number;
  readonly position: number;
}

/** SUMO stops a vehicle only about where it was told to. */
const NEAR_METRES = 10;

/** Ways and their lengths as SUMO counts them, lane by lane and across each junction. */
export class SumoWays {
  private readonly edgeOf: ReadonlyMap<string, number>;
  private shortest: ((from: number, to: number) => number[] | undefined) | undefined;

  constructor(readonly network: SumoNetwork) {
    this.edgeOf = new Map(network.map.edges.id?.map((id, edge) => [id, edge]));
  }

  pointOf({ link = '', position }: PlannedPlace): LanePoint | undefined {
    const edge = this.edgeOf.get(link);
    if (edge === undefined) return undefined;
    const length = this.network.laneMetres[edge]!;
    const stated = position === 'middle' ? length / 2 : (position ?? length);
    return { edge, position: Math.max(0, Math.min(length, stated < 0 ? length + stated : stated)) };
  }

  /** From the start of an edge to the start of the next. */
  stepMetres(edge: number, next: number): number {
    const { laneMetres, crossings } = this.network;
    return laneMetres[edge]! + (crossings[edge]!.get(next)?.metres ?? 0);
  }

  metres(way: readonly number[], from: LanePoint, to: LanePoint): number {
    const between = way.slice(1).reduce((sum, next, i) => sum + this.stepMetres(way[i]!, next), 0);
    return Math.max(0, between - from.position + to.position);
  }

  /** At the speed limits. */
  seconds(way: readonly number[], from: LanePoint, to: LanePoint): number {
    const { edges } = this.network.map;
    const pace = (edge: number): number => edges.seconds[edge]! / edges.metres[edge]! || 0;
    const between = way.slice(0, -1).reduce((sum, edge) => sum + edges.seconds[edge]!, 0);
    return Math.max(0, between - from.position * pace(from.edge) + to.position * pace(to.edge));
  }

  /** The edges of the shortest way, both ends' included. Undefined at the fringe, from where there is no way back. */
  between(from: LanePoint, to: LanePoint): number[] | undefined {
    if (from.edge === to.edge && to.position > from.position - NEAR_METRES) return [from.edge];
    const shortest = (this.shortest ??= this.createRouter());
    const direct = from.edge === to.edge ? undefined : shortest(from.edge, to.edge);
    if (direct !== undefined) return direct;
    const onward = [...this.network.crossings[from.edge]!.keys()].map((next) => shortest(next, to.edge));
    const ways = onward.flatMap((rest) => (rest ? [[from.edge, ...rest]] : []));
    return ways.sort((one, other) => this.metres(one, from, to) - this.metres(other, from, to))[0];
  }

  /** On a map whose nodes are SUMO's edges, since a junction's length depends on the turn. */
  private createRouter(): (from: number, to: number) => number[] | undefined {
    const { map, crossings } = this.network;
    const turns = crossings.flatMap((byNext, edge) => [...byNext.keys()].map((next) => [edge, next] as const));
    const lengths = turns.map(([edge, next]) => Math.max(0.001, metres(this.stepMetres(edge, next))));
    const { from } = map.edges;
    const whole: RoadMap = {
      ...{ format: 1, credit: null, crs: null },
      nodes: {
        id: from.map((_, edge) => String(edge)),
        x: from.map((node) => map.nodes.x[node]!),
        y: from.map((node) => map.nodes.y[node]!),
      },
      edges: {
        from: turns.map(([edge]) => edge),
        to: turns.map(([, next]) => next),
        metres: lengths,
        seconds: lengths.map((length) => Math.max(0.001, seconds(length / 10))),
        bends: turns.map(() => []),
      },
    };
    const part = largestConnectedPart(whole).map;
    const roads = part.edges.from.length > 0 ? createRoads(part) : undefined;
    const nodeOf = new Map(part.nodes.id.map((id, node) => [Number(id), nodeIndex(node)]));
    return (start, end) => {
      if (start === end) return [start];
      const [first, last] = [nodeOf.get(start), nodeOf.get(end)];
      if (!roads || first === undefined || last === undefined) return undefined;
      return [start, ...roads.path(first, last).map((turn) => Number(part.nodes.id[part.edges.to[turn]!]))];
    };
  }
}

/** Someone gets on or off. */
export interface TaxiCall {
  readonly ride: SumoRide;
  readonly boards: boolean;
  readonly time: number;
}

/** Where a taxi stood, and how it came there from the halt before. */
export interface Halt {
  point: LanePoint | undefined;
  readonly started: number;
  readonly ended: number;
  /** Whether SUMO gave its times, which are otherwise those of its calls. */
  readonly isTimed: boolean;
  readonly calls: TaxiCall[];
  /** Empty where it is not known. */
  way: readonly number[];
  /** The way is not from the taxi's route. */
  isGuessed: boolean;
  metres: number;
}

/** People get on and off at whole steps of the clock, and a mesoscopic vehicle stops between them. */
const STEP_SECONDS = 1;

const haltAt = (point: LanePoint | undefined, started: number, ended = started, isTimed = false): Halt => ({
  ...{ point, started, ended, isTimed },
  ...{ calls: [], way: [], isGuessed: false, metres: 0 },
});

/** At one time people get off first, unless they got on just then. */
function callsOf(rides: readonly SumoRide[]): TaxiCall[] {
  const rank = ({ ride, boards, time }: TaxiCall): number => (boards ? 1 : time === ride.pickup ? 2 : 0);
  return rides
    .flatMap((ride) => [
      { ride, boards: true, time: ride.pickup! },
      ...(ride.dropoff === undefined ? [] : [{ ride, boards: false, time: ride.dropoff }]),
    ])
    .sort((one, other) => one.time - other.time || rank(one) - rank(other));
}

/** A call with no recorded stop, such as one in the stop that the run ends in, is where the person's plan says. */
function haltsOf(taxi: SumoTaxi, rides: readonly SumoRide[], ways: SumoWays): Halt[] {
  const known = taxi.stops.filter(({ link }) => link).sort((one, other) => one.started - other.started);
  const stops = known.map((stop) => haltAt(ways.pointOf(stop), stop.started, stop.ended, true));
  // Vehicle routes give a stop's edge, and only the stop output its position.
  const vague = new Set(stops.filter((_, i) => known[i]!.position === undefined));
  const halts: Halt[] = [];
  let next = 0;
  for (const call of callsOf(rides)) {
    const { time, ride, boards } = call;
    const planned = ways.pointOf(boards ? ride.from : ride.to);
    const fits = (halt: Halt | undefined): boolean => halt?.point?.edge === planned?.edge;
    const staysFor = (halt: Halt | undefined): boolean =>
      halt !== undefined && time <= halt.ended && (fits(halt) || !planned);
    for (let stop = stops[next]; stop && stop.started <= time + STEP_SECONDS; stop = stops[++next]) {
      if (stop.started >= time && staysFor(halts.at(-1))) break;
      halts.push(stop);
    }
    const last = halts.at(-1);
    const isHere =
      last !== undefined && (last.isTimed ? time <= last.ended + STEP_SECONDS : time === last.ended && fits(last));
    if (!isHere) halts.push(haltAt(planned, time));
    else if (fits(last) && vague.delete(last)) last.point = planned;
    halts.at(-1)!.calls.push(call);
  }
  halts.push(...stops.slice(next));
  const start = ways.pointOf({ link: taxi.start?.link ?? taxi.route[0]?.link, position: taxi.start?.position ?? 0 });
  const departs = Math.min(taxi.departs ?? Infinity, halts[0]?.started ?? Infinity);
  halts.unshift(haltAt(start ?? halts[0]?.point, departs, departs, true));
  halts.forEach((halt, i) => {
    const before = halts[i - 1]?.point;
    if (vague.has(halt) && halt.point?.edge === before?.edge) halt.point = before;
  });
  return halts;
}

/** Gives each halt its way, from the route where that leads to it. Returns the route's rest, and how many of those edges it left. */
function followRoute(halts: Halt[], taxi: SumoTaxi, ways: SumoWays): { edges: number[]; reached: number } {
  const { route } = taxi;
  const edges = route.map((step) => ways.pointOf(step)!.edge);
  const hasTimes = route.some(({ exit }) => exit < Infinity);
  let [at, isOnRoute] = [0, edges.length > 0 && edges[0] === halts[0]!.point?.edge];
  for (let i = 1; i < halts.length; i++) {
    const [from, halt] = [halts[i - 1]!.point, halts[i]!];
    const to = halt.point;
    // A stop further back on the same edge means a way round. Exit times, where there are any, say so themselves.
    const isBehind = !hasTimes && from && to && to.position < from.position - NEAR_METRES;
    let found = to ? at + Number(isBehind ?? false) : edges.length;
    while (found < edges.length && (edges[found] !== to?.edge || route[found]!.exit < halt.started)) found++;
    const isFound = found < edges.length;
    halt.isGuessed = !isFound || !isOnRoute;
    if (from && to) {
      halt.way = halt.isGuessed ? (ways.between(from, to) ?? []) : edges.slice(at, found + 1);
      halt.metres = halt.way.length > 0 ? ways.metres(halt.way, from, to) : 0;
    }
    [at, isOnRoute] = [isFound ? found : at, isFound];
  }
  const left = route.slice(at).filter(({ exit }) => exit < Infinity).length;
  return {
    edges: isOnRoute ? edges.slice(at) : [],
    reached: hasTimes ? left : Infinity,
  };
}

/** The halt where the run's end finds a taxi that has driven `length` on from its last, along `edges`. */
function lastHalt(
  from: LanePoint | undefined,
  edges: readonly number[],
  length: number,
  time: number,
  ways: SumoWays,
): Halt {
  if (from === undefined || edges.length === 0) return { ...haltAt(from, time), metres: length };
  let [count, position] = [1, from.position + length];
  for (; count < edges.length && position > ways.network.laneMetres[edges[count - 1]!]!; count++)
    position -= ways.stepMetres(edges[count - 1]!, edges[count]!);
  const edge = edges[count - 1]!;
  const point = { edge, position: Math.max(0, Math.min(position, ways.network.laneMetres[edge]!)) };
  const way = edges.slice(0, count);
  return { ...haltAt(point, time), way, metres: ways.metres(way, from, point) };
}

const lengthOf = (drives: readonly Halt[]): number => drives.reduce((sum, { metres }) => sum + metres, 0);

function scale(drives: readonly Halt[], length: number): void {
  const total = lengthOf(drives);
  for (const drive of drives) drive.metres = total > 0 ? (drive.metres * length) / total : length / drives.length;
}

/** Any longer between two stops at one place, and the taxi has been elsewhere. */
const CREEPING_SECONDS = 15;

/** The drives that each rider was on, and the empty ones. Where a way is not known, its time gives a first length. */
function drivesOf(halts: readonly Halt[]): { ridden: Map<SumoRide, Halt[]>; empty: Halt[] } {
  const ridden = new Map<SumoRide, Halt[]>();
  const aboard = new Set<SumoRide>();
  const empty: Halt[] = [];
  halts.forEach((halt, i) => {
    const before = halts[i - 1];
    const time = Math.max(0, halt.started - (before?.ended ?? Infinity));
    const wentRound =
      halt.metres === 0 && aboard.size > 0 && halt.isTimed && before?.isTimed && time > CREEPING_SECONDS;
    if (halt.way.length === 0 || wentRound) halt.metres = DRIVING_SPEED * time;
    if (before && aboard.size === 0) empty.push(halt);
    for (const ride of aboard) ridden.get(ride)!.push(halt);
    for (const { ride, boards } of halt.calls) {
      if (boards) ridden.set(ride, []);
      aboard[boards ? 'add' : 'delete'](ride);
    }
  });
  return { ridden, empty };
}

const MOST_ROUNDS = 300;

/**
 * The files do not say which lanes were used, and those differ in length. So each ride's drives are scaled to SUMO's
 * length for it, round after round, until rides that share a drive agree (iterative proportional fitting).
 */
function fitRides(ridden: ReadonlyMap<SumoRide, readonly Halt[]>): void {
  const ended = [...ridden].filter(([{ dropoff, metres }]) => dropoff !== undefined && metres !== undefined);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const off = ended.filter(([ride, drives]) => Math.abs(lengthOf(drives) - ride.metres!) > 0.0001);
    for (const [ride, drives] of off) scale(drives, ride.metres!);
    if (off.length === 0) return;
  }
}

/** A taxi's halts in order. The lengths between them add up to SUMO's own for each ride, and for the taxi. */
export function dayOf(taxi: SumoTaxi, rides: readonly SumoRide[], ways: SumoWays): Halt[] {
  const halts = haltsOf(taxi, rides, ways);
  const { edges, reached } = followRoute(halts, taxi, ways);
  const { ridden, empty } = drivesOf(halts);
  fitRides(ridden);
  const unexplained = (): number => (taxi.metres === undefined ? 0 : taxi.metres - lengthOf(halts));

  const last = halts.at(-1)!;
  const rider = rides.find(({ dropoff }) => dropoff === undefined);
  const ends = rider ? rider.pickup! + rider.seconds : (taxi.departs ?? 0) + (taxi.seconds ?? 0);
  const mayDriveOn = edges.length > 1 || empty.length === 0;
  const length = rider ? (rider.metres ?? 0) - lengthOf(ridden.get(rider)!) : mayDriveOn ? unexplained() : 0;
  if (length > 0 && last.ended < ends) {
    const goal = rider && ways.pointOf(rider.to);
    const guess = edges.length === 0 && goal && last.point ? ways.between(last.point, goal) : undefined;
    const halt = lastHalt(last.point, guess ?? edges.slice(0, reached + 1), length, ends, ways);
    halts.push(rider || empty.length === 0 ? { ...halt, metres: length } : halt);
  }
  scale(empty, Math.max(0, lengthOf(empty) + unexplained()));
  return halts;
}
