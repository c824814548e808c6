import { between, distance, heading, leftOf, moved, type Point } from '../plane.js';
import { curveAlong, resampled, toTheLeft, type Line } from './curves.js';
import type { Dice } from './dice.js';
import { PointGrid } from './point-grid.js';

export interface River {
  /** The lines of the roads along its two banks. */
  readonly banks: readonly Line[];
  covers(place: Point): boolean;
}

const HALF_WIDTH_METRES = 55;
const BEND_METRES = 750;

/** Guide points for a river that swings from side to side on its way. */
export function meanders(source: Point, mouth: Point, dice: Dice): Line {
  const bends = Math.ceil(distance(source, mouth) / BEND_METRES);
  const side = leftOf(heading(source, mouth));
  return Array.from({ length: bends + 1 }, (_, bend) =>
    moved(between(source, mouth, bend / bends), side, (bend % 2 === 0 ? 1 : -1) * dice.between(50, 450)),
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
