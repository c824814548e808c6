import Flatbush from 'flatbush';
import { distanceToSegment, type Point } from './plane.js';

/** Straight pieces of line, four numbers each: x and y of one end, then of the other. */
export type Segments = readonly number[];

/** Returns a function that gives the distance from a point to the nearest segment. */
export function indexSegments(segments: Segments): (point: Point) => number {
  if (segments.length === 0) return () => Infinity;
  const endAt = (at: number): Point => ({ x: segments[at]!, y: segments[at + 1]! });
  const index = new Flatbush(segments.length / 4);
  for (let at = 0; at < segments.length; at += 4) {
    const [a, b] = [endAt(at), endAt(at + 2)];
    index.add(Math.min(a.x, b.x), Math.min(a.y, b.y), Math.max(a.x, b.x), Math.max(a.y, b.y));
  }
  index.finish();

  return (point) => {
    const leastOf = (found: number[]): number =>
      found.reduce(
        (least, segment) => Math.min(least, distanceToSegment(point, endAt(4 * segment), endAt(4 * segment + 2))),
        Infinity,
      );
    // The nearest box need not hold the nearest segment, but it bounds how far to look.
    const bound = leastOf(index.neighbors(point.x, point.y, 1));
    return Math.min(bound, leastOf(index.neighbors(point.x, point.y, Infinity, bound)));
  };
}
