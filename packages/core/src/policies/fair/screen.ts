import type { RideRequest } from '../../demand.js';
import type { Situation } from '../../plan/situation.js';
import { metresBehind, pickupTime, timetable } from '../../plan/timetable.js';
import { hasShortcuts, type Roads } from '../../roads.js';
import { riderAmong, type Shuttle, type Stop } from '../../state/shuttle.js';
import type { NodeIndex, Seconds } from '../../units.js';

/** A quick way to pass over shuttles that cannot win a hail. It saves time, and never changes the winner. */
export interface Screen {
  /** What the test needs of one shuttle. It holds until that shuttle's state changes. */
  courseOf(situation: Situation): number[];
  /** Brings a course up to date with a shuttle that has only driven on. */
  advance(course: number[], situation: Situation): void;
  testFor(surroundings: Pick<Situation, 'now' | 'roads' | 'settings'>, passenger: RideRequest): ScreenTest;
}

interface ScreenTest {
  /** True if a shuttle on this course is sure to score more. */
  cannotBeat(course: readonly number[], scoreToBeat: number): boolean;
}

/** Bounds are sums of unrounded terms; this keeps them from excluding a tie. */
export const ROUNDING = 0.01;

// A course is one flat list, because a hail reads hundreds of them: these numbers for the
// shuttle's position, then for each stop.
const enum Point {
  Node,
  X,
  Y,
  Time,
  /** Any later, and a promise is broken at this stop. */
  Latest,
  MetresToNext,
  Size,
}

/** Holds while those who alight here board as planned, as they do if nothing is inserted before the leg to this stop. */
function latestAt(stop: Stop, { riders, stops }: Shuttle, times: readonly Seconds[]): number {
  let latest = Infinity;
  for (const id of stop.alighting) {
    const { promises, boardedAt } = riderAmong(riders, id);
    if (promises?.longestRide != null)
      latest = Math.min(latest, (boardedAt ?? pickupTime(id, stops, times)) + promises.longestRide);
  }
  return latest + ROUNDING;
}

function courseOf(situation: Situation): number[] {
  const { shuttle, position, roads } = situation;
  const times = timetable(situation, shuttle.stops);
  const course = [position.node, roads.x(position.node), roads.y(position.node), position.time, Infinity];
  for (let index = 0; index < times.length; index++) {
    const stop = shuttle.stops[index] as Stop;
    const metresAhead = (stop.leg?.metres ?? 0) - (index === 0 ? metresBehind(situation) : 0);
    course.push(
      metresAhead,
      stop.node,
      roads.x(stop.node),
      roads.y(stop.node),
      times[index] as Seconds,
      latestAt(stop, shuttle, times),
    );
  }
  course.push(0);
  return course;
}

function advance(course: number[], situation: Situation): void {
  const { shuttle, position, roads } = situation;
  const leg = shuttle.stops[0]?.leg;
  course[Point.Node] = position.node;
  course[Point.X] = roads.x(position.node);
  course[Point.Y] = roads.y(position.node);
  course[Point.Time] = position.time;
  if (leg) course[Point.MetresToNext] = leg.metres - metresBehind(situation);
}

/**
 * Finds the least that any placement could score: its added metres, and the passenger's wait with no dwell.
 * One pass over a course is enough, carrying along the cheapest pickup on the legs before.
 */
class LeastScore implements ScreenTest {
  private readonly roads: Roads;
  private readonly now: number;
  private readonly waitWeight: number;
  private readonly originX: number;
  private readonly originY: number;
  private readonly destinationX: number;
  private readonly destinationY: number;

  constructor(
    { now, roads, settings }: Pick<Situation, 'now' | 'roads' | 'settings'>,
    private readonly request: RideRequest,
  ) {
    this.roads = roads;
    this.now = now;
    this.waitWeight = settings.policy.waitWeight;
    this.originX = roads.x(request.origin);
    this.originY = roads.y(request.origin);
    this.destinationX = roads.x(request.destination);
    this.destinationY = roads.y(request.destination);
  }

  cannotBeat(course: readonly number[], scoreToBeat: number): boolean {
    const room = scoreToBeat + ROUNDING;
    const { turns, network } = this.roads;
    const nodesSettleTimes = turns === undefined && network?.speedByTime === undefined;
    return (
      this.exceedsByAir(course, room) ||
      (nodesSettleTimes && !hasShortcuts(this.roads) && this.exceedsByRoad(course, room))
    );
  }

  private waitCost(from: number, driveSeconds: number): number {
    const waited = (from > this.now ? from : this.now) + driveSeconds - this.request.appears;
    return waited > 0 ? this.waitWeight * waited : 0;
  }

  private byAir(course: readonly number[], at: number, x: number, y: number): number {
    const squared = (course[at + Point.X]! - x) ** 2 + (course[at + Point.Y]! - y) ** 2;
    return this.roads.leastMetresPerAerialMetre * Math.sqrt(squared);
  }

  /** With straight lines at top speed, which rule out most shuttles with no routing at all. */
  private exceedsByAir(course: readonly number[], room: number): boolean {
    const { leastMetresPerAerialMetre: stretch, topSpeed } = this.roads;
    // The scores so far of the best way to this point from the origin, and from the destination.
    let fetched = Infinity;
    let delivered = Infinity;
    let earlierPickup = Infinity;
    for (let at = 0; at < course.length; at += Point.Size) {
      const x = course[at + Point.X]!;
      const y = course[at + Point.Y]!;
      const toOrigin = stretch * Math.sqrt((x - this.originX) ** 2 + (y - this.originY) ** 2);
      const toDestination = stretch * Math.sqrt((x - this.destinationX) ** 2 + (y - this.destinationY) ** 2);
      if (delivered + toDestination <= room) return false;
      if (fetched + toOrigin < earlierPickup) earlierPickup = fetched + toOrigin;

      const waitCost = this.waitCost(course[at + Point.Time]!, toOrigin / topSpeed);
      if (waitCost > room && earlierPickup > room && !hasShortcuts(this.roads)) return true;
      const legMetres = course[at + Point.MetresToNext]!;
      fetched = waitCost + toOrigin - legMetres;
      const carriedOn = earlierPickup + toDestination - legMetres;
      delivered = fetched + this.request.directMetres;
      if (carriedOn < delivered) delivered = carriedOn;
    }
    return delivered > room;
  }

  /** With real paths, and without the pickups that would make a rider at the next stop late. */
  private exceedsByRoad(course: readonly number[], room: number): boolean {
    const { roads } = this;
    const { origin, destination, directMetres, directSeconds } = this.request;
    let fetched = Infinity;
    let pickupAt = Infinity;
    let carriedOn = Infinity;
    let earlierPickup = Infinity;
    for (let at = 0; at < course.length; at += Point.Size) {
      const node = (course[at + Point.Node]! | 0) as NodeIndex;
      const latest = course[at + Point.Latest]!;
      const fromOrigin = this.byAir(course, at, this.originX, this.originY);
      const fromDestination = this.byAir(course, at, this.destinationX, this.destinationY);
      if (carriedOn + fromDestination <= room && carriedOn + roads.metres(destination, node) <= room) return false;
      if (fetched + directMetres + fromDestination <= room && pickupAt + directSeconds <= latest) {
        const inTime = pickupAt + directSeconds + roads.seconds(destination, node) <= latest;
        if (inTime && fetched + directMetres + roads.metres(destination, node) <= room) return false;
      }
      if (fetched + fromOrigin <= room && pickupAt + roads.seconds(origin, node) <= latest) {
        earlierPickup = Math.min(earlierPickup, fetched + roads.metres(origin, node));
      }

      const time = Math.max(course[at + Point.Time]!, this.now);
      const legMetres = course[at + Point.MetresToNext]!;
      const isLast = at + Point.Size === course.length;
      const leastDetour =
        fromOrigin +
        (isLast ? directMetres : this.byAir(course, at + Point.Size, this.originX, this.originY)) -
        legMetres;
      const mayFetch = this.waitCost(time, fromOrigin / roads.topSpeed) + leastDetour <= room;
      pickupAt = mayFetch ? time + roads.seconds(node, origin) : Infinity;
      fetched = mayFetch ? this.waitCost(pickupAt, 0) + roads.metres(node, origin) - legMetres : Infinity;
      const mayCarry =
        earlierPickup +
          fromDestination +
          (isLast ? 0 : this.byAir(course, at + Point.Size, this.destinationX, this.destinationY)) -
          legMetres <=
        room;
      carriedOn = mayCarry ? earlierPickup + roads.metres(node, destination) - legMetres : Infinity;
    }
    return Math.min(fetched + directMetres, carriedOn) > room;
  }
}

export const screen: Screen = {
  courseOf,
  advance,
  testFor: (surroundings, request) => new LeastScore(surroundings, request),
};
