import { distance, heading, leftOf, moved, reversed, turned, type Point } from '../plane.js';
import type { Quarter, Zoning } from './land-use.js';
import type { Random } from './random.js';
import type { Sketch, Waypoint } from './sketch.js';

export interface TownSite {
  readonly sketch: Sketch;
  readonly zoning: Zoning;
  readonly random: Random;
  /** The site is a square about the origin, reaching this many metres each way. */
  readonly reach: number;
  /** Streets are added until there are this many junctions, or no room. */
  readonly mostJunctions: number;
}

/** Multiples of a quarter's clearance: long through streets come first, then ever smaller ones between them. */
const SCALES = [4, 2.8, 2, 1.6, 1.3, 1.1, 0.95, 0.85, 0.8];
const COLLECTOR = { kmPerHour: 40, oneWay: false };
const COLLECTOR_SCALE = 2.8;
/** Streets up to this scale may be cul-de-sacs; larger ones may reach out into open land. */
const SMALL_SCALE = 1.1;

/** Fills the land between the main roads the way mud cracks: a street splits each gap that is still too wide. */
export function addSideStreets(site: TownSite): void {
  const { sketch, zoning, random, reach, mostJunctions } = site;
  for (const scale of SCALES) {
    for (const place of random.shuffled(random.scatter(reach, 2.5 * sketch.step * scale))) {
      if (sketch.junctions.size >= mostJunctions) return;
      const quarter = zoning(place);
      if (quarter) splitGap(site, place, quarter, scale);
    }
  }
}

/** Lays a street through a place that has none near, from the nearest street to whatever lies opposite. */
function splitGap(site: TownSite, place: Point, quarter: Quarter, scale: number): void {
  const { sketch, zoning, random } = site;
  const { layout } = quarter;
  const inward = courseToNearestStreet(site, place, quarter, scale);
  const back = inward && trace(sketch, zoning, place, inward);
  if (inward === undefined || !joins(sketch, back)) return;
  const outward: Bearing = { ...inward, direction: reversed(inward.direction), curvature: -inward.curvature };
  const ahead = trace(sketch, zoning, place, outward);
  if (ahead === undefined) return;

  const stem = [...back.points.toReversed(), place];
  const { kmPerHour } = layout;
  if (ahead.meets === undefined) {
    if (scale > SMALL_SCALE) sketch.draw([back.meets, ...stem, ...ahead.points], { kmPerHour, oneWay: false });
  } else if (scale <= SMALL_SCALE && random.chance(layout.culDeSac)) {
    const length = Math.min(ahead.points.length * sketch.step - random.between(25, 45), 1.5 * layout.clearance);
    const tip = ahead.points.filter((_, nth) => (nth + 1) * sketch.step < length);
    sketch.drawCulDeSac(back.meets, [...stem, ...tip], kmPerHour);
  } else if (joins(sketch, ahead) && ahead.meets !== back.meets) {
    const [before, after] = [runOn(site, quarter, back, inward), runOn(site, quarter, ahead, outward)];
    const traffic = scale >= COLLECTOR_SCALE ? COLLECTOR : { kmPerHour, oneWay: random.chance(layout.oneWay) };
    sketch.draw([...before.toReversed(), back.meets, ...stem, ...ahead.points, ahead.meets, ...after], traffic);
  }
}

/** None if the place has a street near enough already, or none in reach. */
function courseToNearestStreet(site: TownSite, place: Point, quarter: Quarter, scale: number): Bearing | undefined {
  const { sketch, random } = site;
  const { layout, axis } = quarter;
  const clearance = layout.clearance * scale;
  if (sketch.marks.nearest(place, clearance) !== undefined) return undefined;
  const nearest = sketch.marks.nearest(place, 2.5 * clearance);
  if (nearest === undefined) return undefined;
  const towards = heading(place, sketch.placeOf(nearest));
  return {
    direction: axis ? alongOrAcross(axis, towards) : towards,
    curvature: (random.pick([-1, 1]) * random.between(0.4, 1)) / (layout.curveRadius * scale),
    elbowRoom: 0.7 * clearance,
  };
}

type JoinedTrace = Trace & { readonly meets: number };

const joins = (sketch: Sketch, run: Trace | undefined): run is JoinedTrace =>
  run?.meets !== undefined && !sketch.secluded.has(run.meets);

/** How a street goes on beyond the crossing where a run ended, while it has room and luck and is in its quarter. */
function runOn(site: TownSite, quarter: Quarter, run: JoinedTrace, course: Bearing, crossingsLeft = 8): Waypoint[] {
  const { sketch, zoning, random } = site;
  const crossing = sketch.placeOf(run.meets);
  if (crossingsLeft === 0 || zoning(crossing) !== quarter || !random.chance(quarter.layout.runsOn)) return [];
  const next = trace(sketch, zoning, crossing, { ...course, direction: run.direction, curvature: 0 });
  if (!joins(sketch, next) || next.points.length * sketch.step < course.elbowRoom) return [];
  return [...next.points, next.meets, ...runOn(site, quarter, next, course, crossingsLeft - 1)];
}

function alongOrAcross(axis: Point, direction: Point): Point {
  const choices = [axis, leftOf(axis), reversed(axis), reversed(leftOf(axis))];
  return choices.reduce((best, choice) => (distance(choice, direction) < distance(best, direction) ? choice : best));
}

/** A street in the making. It either meets a mark, or peters out at its last point. */
interface Trace {
  readonly points: readonly Point[];
  readonly meets: number | undefined;
  /** Which way it points at its end. */
  readonly direction: Point;
}

interface Bearing {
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
function trace(sketch: Sketch, zoning: Zoning, start: Point, course: Bearing): Trace | undefined {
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
function aimedAt(sketch: Sketch, mark: number, points: readonly Point[], direction: Point): Trace {
  const meets = sketch.junctionNear(mark, JUNCTION_PULL_METRES);
  const [end, target] = [points.at(-1)!, sketch.placeOf(meets)];
  const [swing, metres] = [heading(end, target), distance(end, target)];
  const swung = points.slice(0, -1).map((point, at) => moved(point, swing, (metres * (at + 1)) / points.length));
  return { points: swung, meets, direction };
}
