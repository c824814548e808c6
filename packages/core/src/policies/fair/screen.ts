import type { RideRequest } from '../../events/passenger-facts.js';
import type { Situation } from '../../plan/situation.js';
import { metresBehind } from '../../plan/stretches.js';
import { timetable } from '../../plan/timetable.js';
import type { Roads } from '../../roads.js';
import type { NodeIndex } from '../../units.js';

/** A quick way to pass over shuttles that cannot win a hail. It saves time, and never changes the winner. */
export interface Screen {
  /** What the test needs of one shuttle. It holds until that shuttle's state or position changes. */
  courseOf(situation: Situation): number[];
  testFor(surroundings: Pick<Situation, 'now' | 'roads' | 'settings'>, passenger: RideRequest): ScreenTest;
}

interface ScreenTest {
  /** True if a shuttle on this course is sure to score more. */
  cannotBeat(course: readonly number[], scoreToBeat: number): boolean;
}

/** Bounds are sums of unrounded terms; this keeps them from excluding a tie. */
export const ROUNDING = 0.01;

// A course is one flat list, because a hail reads hundreds of them: these five numbers for the
// shuttle's position, then for each stop.
const enum Point {
  Node,
  X,
  Y,
  Time,
  MetresToNext,
  Size,
}

function courseOf(situation: Situation): number[] {
  const { shuttle, position, roads } = situation;
  const times = timetable(situation, shuttle.stops);
  const course = [position.node, roads.x(position.node), roads.y(position.node), position.time];
  shuttle.stops.forEach(({ node, leg }, index) => {
    const metresAhead = (leg?.metres ?? 0) - (index === 0 ? metresBehind(situation) : 0);
    course.push(metresAhead, node, roads.x(node), roads.y(node), times[index] ?? 0);
  });
  course.push(0);
  return course;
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
    return this.exceedsByAir(course, scoreToBeat + ROUNDING) || this.exceedsByRoad(course, scoreToBeat + ROUNDING);
  }

  private waitCost(from: number, driveSeconds: number): number {
    const waited = (from > this.now ? from : this.now) + driveSeconds - this.request.appears;
    return waited > 0 ? this.waitWeight * waited : 0;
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
      if (waitCost > room && earlierPickup > room) return true;
      const legMetres = course[at + Point.MetresToNext]!;
      fetched = waitCost + toOrigin - legMetres;
      const carriedOn = earlierPickup + toDestination - legMetres;
      delivered = fetched + this.request.directMetres;
      if (carriedOn < delivered) delivered = carriedOn;
    }
    return delivered > room;
  }

  private exceedsByRoad(course: readonly number[], room: number): boolean {
    const { roads } = this;
    const { origin, destination, directMetres } = this.request;
    let fetched = Infinity;
    let delivered = Infinity;
    let earlierPickup = Infinity;
    for (let at = 0; at < course.length; at += Point.Size) {
      const node = (course[at + Point.Node]! | 0) as NodeIndex;
      if (delivered <= room && delivered + roads.metres(destination, node) <= room) return false;
      if (fetched <= room) earlierPickup = Math.min(earlierPickup, fetched + roads.metres(origin, node));

      const time = course[at + Point.Time]!;
      const legMetres = course[at + Point.MetresToNext]!;
      const isTooLate = this.waitCost(time, 0) > room;
      fetched = isTooLate
        ? Infinity
        : this.waitCost(time, roads.seconds(node, origin)) + roads.metres(node, origin) - legMetres;
      const carriedOn = earlierPickup > room ? Infinity : earlierPickup + roads.metres(node, destination) - legMetres;
      delivered = Math.min(fetched + directMetres, carriedOn);
    }
    return delivered > room;
  }
}

export const screen: Screen = { courseOf, testFor: (surroundings, request) => new LeastScore(surroundings, request) };
