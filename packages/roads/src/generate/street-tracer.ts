import { distance, heading, moved, turned, type Point } from '../plane.js';
import type { Zoning } from './quarters.js';
import type { Sketch } from './sketch.js';

/** A street in the making. It either meets a mark, or peters out at its last point. */
export interface Run {
  readonly points: readonly Point[];
  readonly meets: number | undefined;
  /** Which way it points at its end. */
  readonly direction: Point;
}

export interface Course {
  readonly direction: Point;
  /** 1 / radius; positive to the left. */
  readonly curvature: number;
  /** The room to leave between this street and one that runs alongside. */
  readonly elbowRoom: number;
}

const LONGEST_METRES = 900;
/** The sine of the sharpest angle at which streets may meet. */
const SHARPEST = 0.66;
const JUNCTION_PULL_METRES = 26;

/** Follows a course from a point to the next street. Gives nothing if it would crowd a street or graze it. */
export function trace(sketch: Sketch, zoning: Zoning, start: Point, course: Course): Run | undefined {
  const { step } = sketch;
  const points: Point[] = [];
  const gaps: number[] = [];
  let { direction } = course;
  for (let travelled = step; travelled < LONGEST_METRES; travelled += step) {
    const point = moved(points.at(-1) ?? start, direction, step);
    const mark = sketch.marks.nearest(point, Math.max(step, course.elbowRoom));
    const gap = mark === undefined ? Infinity : distance(point, sketch.placeOf(mark));
    if (mark !== undefined && gap < 0.75 * step) {
      const grazes = gaps.some((earlier, at) => earlier < SHARPEST * (gaps.length - at - 0.75) * step);
      return grazes ? undefined : aimedAt(sketch, mark, [...points, point], direction);
    }
    if (zoning(point) === undefined) break;
    points.push(point);
    // Near its start a street is rightly close to the one it leaves.
    gaps.push(gap < SHARPEST * travelled ? gap : Infinity);
    direction = turned(direction, course.curvature * step);
  }
  return gaps.some(Number.isFinite) ? undefined : { points, meets: undefined, direction };
}

/** Swings the whole run a little, so that it ends on the mark, or on a junction beside it, with no kink. */
function aimedAt(sketch: Sketch, mark: number, points: readonly Point[], direction: Point): Run {
  const meets = sketch.junctionNear(mark, JUNCTION_PULL_METRES);
  const [end, target] = [points.at(-1)!, sketch.placeOf(meets)];
  const [swing, metres] = [heading(end, target), distance(end, target)];
  const swung = points.slice(0, -1).map((point, at) => moved(point, swing, (metres * (at + 1)) / points.length));
  return { points: swung, meets, direction };
}
