import type { RideRequest } from '../../events/passenger-facts.js';
import type { Situation } from '../../plan/situation.js';
import { metresBehind } from '../../plan/stretches.js';
import { timetable } from '../../plan/timetable.js';
import type { NodeIndex } from '../../units.js';
import type { Screen } from '../policy.js';

/** Bounds are sums of unrounded terms; this keeps them from excluding a tie. */
export const ROUNDING = 0.01;

// A course is one flat list, because a hail reads hundreds of them: these five numbers for the
// shuttle's position, then for each stop.
const [NODE, X, Y, TIME, METRES_TO_NEXT, POINT] = [0, 1, 2, 3, 4, 5];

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

type Surroundings = Pick<Situation, 'now' | 'roads' | 'settings'>;

/**
 * One pass over a course finds the least that any placement could score: its added metres, and the
 * passenger's wait with no dwell before the pickup. Straight lines are tried before any routing.
 */
function testFor({ now, roads, settings }: Surroundings, request: RideRequest): ReturnType<Screen['testFor']> {
  const { origin, destination, directMetres, appears } = request;
  const { waitWeight } = settings.policy;
  const { leastMetresPerAerialMetre: stretch, topSpeed } = roads;
  const [originX, originY] = [roads.x(origin), roads.y(origin)];
  const [destinationX, destinationY] = [roads.x(destination), roads.y(destination)];
  const atLeast = (course: readonly number[], at: number, x: number, y: number): number =>
    stretch * Math.sqrt((course[at + X]! - x) ** 2 + (course[at + Y]! - y) ** 2);
  const waitCost = (pickupAt: number): number => (pickupAt > appears ? waitWeight * (pickupAt - appears) : 0);

  return (course, scoreToBeat) => {
    const room = scoreToBeat + ROUNDING;
    /** The least that a pickup on an earlier leg scores. */
    let earlierPickup = Infinity;
    for (let at = 0; at < course.length; at += POINT) {
      const next = at + POINT;
      const isLast = next === course.length;
      const from = course[at + NODE] as NodeIndex;
      const time = course[at + TIME]! > now ? course[at + TIME]! : now;
      const legMetres = course[at + METRES_TO_NEXT]!;
      const leastToOrigin = atLeast(course, at, originX, originY);
      const leastWait = waitCost(time + leastToOrigin / topSpeed);
      if (leastWait > room && earlierPickup > room) return true;

      const leastOnwards = isLast ? directMetres : atLeast(course, next, originX, originY);
      const toOriginAtLeast = leastWait + leastToOrigin - legMetres;
      const fetched =
        toOriginAtLeast + leastOnwards > room
          ? Infinity
          : waitCost(time + roads.seconds(from, origin)) + roads.metres(from, origin) - legMetres;
      const leastBack = isLast ? 0 : atLeast(course, next, destinationX, destinationY);
      const carriedOn =
        earlierPickup - legMetres + atLeast(course, at, destinationX, destinationY) + leastBack > room
          ? Infinity
          : earlierPickup - legMetres + roads.metres(from, destination);
      const delivered = Math.min(fetched + directMetres, carriedOn);
      if (isLast) return delivered > room;

      const to = course[next + NODE] as NodeIndex;
      if (delivered + leastBack <= room && delivered + roads.metres(destination, to) <= room) return false;
      if (fetched + leastOnwards <= room) earlierPickup = Math.min(earlierPickup, fetched + roads.metres(origin, to));
    }
    return true;
  };
}

export const screen: Screen = { courseOf, testFor };
