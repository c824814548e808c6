import type { RoadMap } from '@shuttles/core';
import type { Point } from '../plane.js';
import { createDice } from './dice.js';
import { toDrivableMap } from './drivable-map.js';
import { layouts, type Layout } from './quarters.js';
import { addSideStreets, type Site } from './side-streets.js';
import { Sketch } from './sketch.js';
import { toCentimetres } from './street-plan.js';
import { designTown } from './town-design.js';

export interface TownOptions {
  readonly seed: number;
  /** How wide the town is; 4,000 unless given. */
  readonly metresAcross?: number;
}

export interface Town {
  readonly map: RoadMap;
  readonly homes: Point[];
  readonly workplaces: Point[];
}

const METRES_PER_NODE = 104;
const STEP_METRES = 12;
const BEND_TOLERANCE_METRES = 0.5;
const SETBACK_METRES = 15;

/** A market town on a river: an old centre, planned blocks, suburbs and business estates, and a ring road. */
export function generateTown({ seed, metresAcross = 4000 }: TownOptions): Town {
  const dice = createDice(seed);
  const reach = metresAcross / 2;
  const { roads, zoning } = designTown(reach, dice);
  const sketch = new Sketch(STEP_METRES);
  for (const { line, kmPerHour } of roads) sketch.drawAcross(line, kmPerHour);
  const site = { sketch, zoning, dice, reach, mostJunctions: (metresAcross / METRES_PER_NODE) ** 2 };
  addSideStreets(site);
  return {
    map: toDrivableMap(sketch.toPlan(BEND_TOLERANCE_METRES)),
    homes: [
      ...buildings(site, layouts.suburb, 1200),
      ...buildings(site, layouts.blocks, 700),
      ...buildings(site, layouts.oldCentre, 100),
    ],
    workplaces: [...buildings(site, layouts.estate, 32), ...buildings(site, layouts.oldCentre, 8)],
  };
}

/** Up to `count` places beside the streets of one kind of quarter. */
function buildings({ sketch, zoning, dice }: Site, layout: Layout, count: number): Point[] {
  const setBack = (metres: number): number => metres + dice.between(-SETBACK_METRES, SETBACK_METRES);
  return dice
    .shuffled(sketch.marks.points.filter((mark) => zoning(mark)?.layout === layout))
    .slice(0, count)
    .map(({ x, y }) => toCentimetres({ x: setBack(x), y: setBack(y) }));
}
