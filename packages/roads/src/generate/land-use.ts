import { between, distance, heading, leftOf, moved, turned, type Point } from '../plane.js';
import { curveAlong, resampled, toTheLeft, type Line } from './curves.js';
import type { Random } from './random.js';
import { PointGrid } from './point-grid.js';

/** How the side streets of a quarter are laid out. */
export interface StreetLayout {
  /** A place farther than this many metres from any street gets one. */
  readonly clearance: number;
  /** The tightest curve's radius, in metres. */
  readonly curveRadius: number;
  /** The chances that a street runs on over a crossing, is one-way, and (if among the smallest) is a cul-de-sac. */
  readonly runsOn: number;
  readonly oneWay: number;
  readonly culDeSac: number;
  readonly kmPerHour: number;
}

export const layouts = {
  oldCentre: { clearance: 37, curveRadius: 170, runsOn: 0.3, oneWay: 0.6, culDeSac: 0.05, kmPerHour: 20 },
  blocks: { clearance: 50, curveRadius: Infinity, runsOn: 0.95, oneWay: 0.3, culDeSac: 0, kmPerHour: 30 },
  suburb: { clearance: 50, curveRadius: 240, runsOn: 0.25, oneWay: 0.03, culDeSac: 0.65, kmPerHour: 30 },
  estate: { clearance: 84, curveRadius: Infinity, runsOn: 0.8, oneWay: 0, culDeSac: 0.4, kmPerHour: 40 },
} satisfies Record<string, StreetLayout>;

export interface Quarter {
  readonly layout: StreetLayout;
  /** In a planned quarter, streets run along or across this direction. */
  readonly axis?: Point | undefined;
}

/** The quarter that a place is in; none for water, parks and fields. */
export type Zoning = (place: Point) => Quarter | undefined;

export interface QuarterPlan {
  readonly centre: Point;
  /** Null for open land. */
  readonly layout: StreetLayout | null;
  /** Roughly the way that its streets run, if they are straight. */
  readonly facing: Point;
}

/** Each place belongs to the quarter with the nearest centre, if that is within `radius` metres. */
export function zoningOf(plans: readonly QuarterPlan[], radius: number, random: Random): Zoning {
  const centres = new PointGrid(2 * radius);
  const quarters = plans.map(({ centre, layout, facing }) => {
    centres.add(centre);
    const axis = layout?.curveRadius === Infinity ? turned(facing, random.between(-0.3, 0.3)) : undefined;
    return layout ? { layout, axis } : undefined;
  });
  return (place) => {
    const nearest = centres.nearest(place, radius);
    return nearest === undefined ? undefined : quarters[nearest];
  };
}

export interface River {
  /** The lines of the roads along its two banks. */
  readonly banks: readonly Line[];
  covers(place: Point): boolean;
}

const HALF_WIDTH_METRES = 55;
const BEND_METRES = 750;

/** Guide points for a river that swings from side to side on its way. */
export function meanders(source: Point, mouth: Point, random: Random): Line {
  const bends = Math.ceil(distance(source, mouth) / BEND_METRES);
  const side = leftOf(heading(source, mouth));
  return Array.from({ length: bends + 1 }, (_, bend) =>
    moved(between(source, mouth, bend / bends), side, (bend % 2 === 0 ? 1 : -1) * random.between(50, 450)),
  );
}

export function riverAlong(guides: Line): River {
  const course = resampled(curveAlong(guides), 20);
  const water = new PointGrid();
  for (const point of course) water.add(point);
  return {
    banks: [1, -1].map((side) => toTheLeft(course, side * (HALF_WIDTH_METRES + 10))),
    covers: (place) => water.nearest(place, HALF_WIDTH_METRES) !== undefined,
  };
}
