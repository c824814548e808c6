import { distance, heading, leftOf, reversed, type Point } from '../plane.js';
import type { Dice } from './dice.js';
import type { Quarter, Zoning } from './quarters.js';
import type { Sketch, Waypoint } from './sketch.js';
import { trace, type Course, type Run } from './street-tracer.js';

export interface Site {
  readonly sketch: Sketch;
  readonly zoning: Zoning;
  readonly dice: Dice;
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
export function addSideStreets(site: Site): void {
  const { sketch, zoning, dice, reach, mostJunctions } = site;
  for (const scale of SCALES) {
    for (const place of dice.shuffled(dice.scatter(reach, 2.5 * sketch.step * scale))) {
      if (sketch.junctions.size >= mostJunctions) return;
      const quarter = zoning(place);
      if (quarter) splitGap(site, place, quarter, scale);
    }
  }
}

/** Lays a street through a place that has none near, from the nearest street to whatever lies opposite. */
function splitGap(site: Site, place: Point, quarter: Quarter, scale: number): void {
  const { sketch, zoning, dice } = site;
  const { layout } = quarter;
  const inward = courseToNearestStreet(site, place, quarter, scale);
  const back = inward && trace(sketch, zoning, place, inward);
  if (inward === undefined || !joins(sketch, back)) return;
  const outward: Course = { ...inward, direction: reversed(inward.direction), curvature: -inward.curvature };
  const ahead = trace(sketch, zoning, place, outward);
  if (ahead === undefined) return;

  const stem = [...back.points.toReversed(), place];
  const { kmPerHour } = layout;
  if (ahead.meets === undefined) {
    if (scale > SMALL_SCALE) sketch.draw([back.meets, ...stem, ...ahead.points], { kmPerHour, oneWay: false });
  } else if (scale <= SMALL_SCALE && dice.chance(layout.culDeSac)) {
    const length = Math.min(ahead.points.length * sketch.step - dice.between(25, 45), 1.5 * layout.clearance);
    const tip = ahead.points.filter((_, nth) => (nth + 1) * sketch.step < length);
    sketch.drawCulDeSac(back.meets, [...stem, ...tip], kmPerHour);
  } else if (joins(sketch, ahead) && ahead.meets !== back.meets) {
    const [before, after] = [runOn(site, quarter, back, inward), runOn(site, quarter, ahead, outward)];
    const traffic = scale >= COLLECTOR_SCALE ? COLLECTOR : { kmPerHour, oneWay: dice.chance(layout.oneWay) };
    sketch.draw([...before.toReversed(), back.meets, ...stem, ...ahead.points, ahead.meets, ...after], traffic);
  }
}

/** None if the place has a street near enough already, or none in reach. */
function courseToNearestStreet(site: Site, place: Point, quarter: Quarter, scale: number): Course | undefined {
  const { sketch, dice } = site;
  const { layout, axis } = quarter;
  const clearance = layout.clearance * scale;
  if (sketch.marks.nearest(place, clearance) !== undefined) return undefined;
  const nearest = sketch.marks.nearest(place, 2.5 * clearance);
  if (nearest === undefined) return undefined;
  const towards = heading(place, sketch.placeOf(nearest));
  return {
    direction: axis ? alongOrAcross(axis, towards) : towards,
    curvature: (dice.pick([-1, 1]) * dice.between(0.4, 1)) / (layout.curveRadius * scale),
    elbowRoom: 0.7 * clearance,
  };
}

type JoinedRun = Run & { readonly meets: number };

const joins = (sketch: Sketch, run: Run | undefined): run is JoinedRun =>
  run?.meets !== undefined && !sketch.secluded.has(run.meets);

/** How a street goes on beyond the crossing where a run ended, while it has room and luck and is in its quarter. */
function runOn(site: Site, quarter: Quarter, run: JoinedRun, course: Course, crossingsLeft = 8): Waypoint[] {
  const { sketch, zoning, dice } = site;
  const crossing = sketch.placeOf(run.meets);
  if (crossingsLeft === 0 || zoning(crossing) !== quarter || !dice.chance(quarter.layout.runsOn)) return [];
  const next = trace(sketch, zoning, crossing, { ...course, direction: run.direction, curvature: 0 });
  if (!joins(sketch, next) || next.points.length * sketch.step < course.elbowRoom) return [];
  return [...next.points, next.meets, ...runOn(site, quarter, next, course, crossingsLeft - 1)];
}

function alongOrAcross(axis: Point, direction: Point): Point {
  const choices = [axis, leftOf(axis), reversed(axis), reversed(leftOf(axis))];
  return choices.reduce((best, choice) => (distance(choice, direction) < distance(best, direction) ? choice : best));
}
