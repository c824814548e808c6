import Flatbush from 'flatbush';
import type { MapNotes } from '../map-report.js';
import { countUses, endsOf, gap, withoutRepeats, type RoadLine, type RoadLines } from './road-lines.js';

/** Metres. Wider than a slip of the mouse, narrower than anything that parts two roads. */
const TOLERANCE = 0.5;
/** Bounds the search where very many points lie in one spot. */
const MOST_CANDIDATES = 16;

type MayJoin = (end: number) => boolean;

/** Joins line ends that were drawn a little short of, or past, the road that they meet. */
export function closeGaps(plan: RoadLines, notes: MapNotes, mayJoin: MayJoin = () => true): void {
  if (plan.streets.length === 0) return;
  joinEndsToPoints(plan, notes, mayJoin);
  joinLooseEndsToSegments(plan, notes, mayJoin);
}

function joinEndsToPoints(plan: RoadLines, notes: MapNotes, mayJoin: MayJoin): void {
  const { x, y, streets } = plan;
  const { ends } = countUses(plan);
  const levels = new Float64Array(x.length);
  for (const { points, level } of streets) for (const point of points) levels[point] = level;
  const index = new Flatbush(x.length);
  x.forEach((east, point) => index.add(east, y[point]!));
  index.finish();

  const joinedTo = Int32Array.from(x.keys());
  const rootOf = (start: number): number => {
    let point = start;
    while (joinedTo[point] !== point) point = joinedTo[point] = joinedTo[joinedTo[point]!]!;
    return point;
  };

  const pointsNear = (end: number): number[] => index.neighbors(x[end]!, y[end]!, MOST_CANDIDATES, TOLERANCE);
  const isCrowded = ends.map((count, end) => Number(count > 0 && mayJoin(end) && pointsNear(end).length > 1));

  for (const [end, own] of ownSurroundings(plan, isCrowded)) {
    // A bridge meets the ground only at its own ends.
    const canMeet = (point: number): boolean => !own.has(point) && (ends[point]! > 0 || levels[point] === levels[end]);
    for (const point of pointsNear(end).filter(canMeet)) {
      if (rootOf(point) === rootOf(end)) continue;
      joinedTo[rootOf(end)] = rootOf(point);
      notes.joined.nearEnds++;
      break;
    }
  }
  for (const street of streets) street.points = withoutRepeats(street.points.map(rootOf));
}

/** For each wanted line end, the points that are already a step or two away along its own streets. */
function ownSurroundings(plan: RoadLines, isWanted: Uint32Array): Map<number, Set<number>> {
  const surroundings = new Map<number, Set<number>>();
  for (const street of plan.streets) {
    for (const points of [street.points, street.points.toReversed()]) {
      const end = points[0]!;
      if (!isWanted[end]) continue;
      const own = surroundings.get(end) ?? new Set();
      surroundings.set(end, own);
      for (const point of points) {
        if (gap(plan, end, point) > 2 * TOLERANCE) break;
        own.add(point);
      }
    }
  }
  return surroundings;
}

function joinLooseEndsToSegments(plan: RoadLines, notes: MapNotes, mayJoin: MayJoin): void {
  const { x, y, streets } = plan;
  const { ends, passes } = countUses(plan);
  const loose = streets.flatMap((street) =>
    endsOf(street).flatMap((point) =>
      ends[point] === 1 && passes[point] === 0 && mayJoin(point) ? { point, street } : [],
    ),
  );
  if (loose.length === 0) return;
  const index = new Flatbush(loose.length);
  for (const { point } of loose) index.add(x[point]!, y[point]!);
  index.finish();

  const joined = new Set<number>();
  function endsOn(street: RoadLine, a: number, b: number): number[] {
    const [west, east] = [Math.min(x[a]!, x[b]!) - TOLERANCE, Math.max(x[a]!, x[b]!) + TOLERANCE];
    const [south, north] = [Math.min(y[a]!, y[b]!) - TOLERANCE, Math.max(y[a]!, y[b]!) + TOLERANCE];
    const found = index.search(west, south, east, north, (i) => {
      const { point, street: its } = loose[i]!;
      return its !== street && its.level === street.level && !joined.has(point) && liesBeside(plan, point, a, b);
    });
    return found.map((i) => loose[i]!.point).sort((p, q) => gap(plan, a, p) - gap(plan, a, q) || p - q);
  }

  for (const street of streets) {
    street.points = street.points.flatMap((point, i, points) => {
      const between = i === 0 ? [] : endsOn(street, points[i - 1]!, point);
      for (const end of between) joined.add(end);
      return [...between, point];
    });
  }
  notes.joined.endsOnSegments += joined.size;
}

/** Whether `point` is within the tolerance of the segment from `a` to `b`, and clear of both its ends. */
function liesBeside(plan: RoadLines, point: number, a: number, b: number): boolean {
  const { x, y } = plan;
  const length = gap(plan, a, b);
  const [dx, dy] = [(x[b]! - x[a]!) / length, (y[b]! - y[a]!) / length];
  const [px, py] = [x[point]! - x[a]!, y[point]! - y[a]!];
  const along = px * dx + py * dy;
  const isClear = gap(plan, point, a) > TOLERANCE && gap(plan, point, b) > TOLERANCE;
  return along > 0 && along < length && Math.abs(px * dy - py * dx) <= TOLERANCE && isClear;
}

/** A bridge and the road below may have a vertex at the same spot. Unless a line ends there, each gets its own. */
export function separateLevels(plan: RoadLines, notes: MapNotes): void {
  const { ends, passes } = countUses(plan);
  const pointsByLevel = new Map<number, Map<number, number>>();

  function pointOn(level: number, point: number): number {
    const byLevel = pointsByLevel.get(point) ?? new Map([[level, point]]);
    pointsByLevel.set(point, byLevel);
    if (!byLevel.has(level)) {
      byLevel.set(level, plan.x.length);
      plan.x.push(plan.x[point]!);
      plan.y.push(plan.y[point]!);
      notes.guessed.separateLevels++;
    }
    return byLevel.get(level)!;
  }

  for (const street of plan.streets) {
    const isCrossing = (point: number): boolean => ends[point] === 0 && passes[point]! > 1;
    street.points = street.points.map((point) => (isCrossing(point) ? pointOn(street.level, point) : point));
  }
}
