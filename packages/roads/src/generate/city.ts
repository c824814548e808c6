import type { RoadMap } from '@shuttles/core';
import type { Point } from '../plane.js';
import { curveAlong, resampled, stretchesWhere, type Line } from './curves.js';
import { seededRandom, type Random } from './random.js';
import { layouts, meanders, riverAlong, zoningOf, type River, type Zoning } from './land-use.js';
import { addSideStreets } from './side-streets.js';
import { Sketch } from './sketch.js';
import { toDrivableMap } from './street-plan.js';

export interface CityOptions {
  /** How many nodes to aim for; from 1,000 up, the map is within a few percent of that. */
  readonly nodes: number;
  readonly seed: number;
}

const METRES_PER_NODE = 100;
const STEP_METRES = 24;
const BEND_TOLERANCE_METRES = 3;
const ARTERIAL_SPACING_METRES = 1200;
const QUARTER_METRES = 900;
const SECOND_RIVER_FROM_METRES = 16_000;
const { blocks, suburb, estate, oldCentre } = layouts;
/** What a quarter may be, as often as it is listed; null is a park. */
const LAND_USES = [
  blocks,
  blocks,
  blocks,
  blocks,
  suburb,
  suburb,
  suburb,
  suburb,
  suburb,
  estate,
  estate,
  oldCentre,
  null,
];

/** A square city about the origin, for benchmarks: 100 nodes to the square kilometre, whatever its size. */
export function generateCity({ nodes, seed }: CityOptions): RoadMap {
  const random = seededRandom(seed);
  const reach = (Math.sqrt(nodes) * METRES_PER_NODE) / 2;
  const rivers = riversOf(reach, random);
  const sketch = new Sketch(STEP_METRES);
  const isInside = ({ x, y }: Point): boolean => Math.abs(x) <= reach && Math.abs(y) <= reach;
  const isDry = (place: Point): boolean => !rivers.some((river) => river.covers(place));

  for (const bank of rivers.flatMap(({ banks }) => banks)) {
    for (const quay of stretchesWhere(bank, isInside)) sketch.drawAcross(quay, 40);
  }
  arterials(reach, random).forEach((line, nth) => {
    const isBridged = nth % 4 < 2;
    const stretches = isBridged ? [line] : stretchesWhere(resampled(line, 8), isDry);
    for (const stretch of stretches) sketch.drawAcross(stretch, nth % 8 < 2 ? 70 : 50);
  });
  const quarterAt = quartersOf(reach, random);
  const zoning: Zoning = (place) => (isInside(place) && isDry(place) ? quarterAt(place) : undefined);
  addSideStreets({ sketch, zoning, random, reach, mostJunctions: nodes });
  return toDrivableMap(sketch.toPlan(BEND_TOLERANCE_METRES));
}

/** Rivers flow west to east, slantwise, so that they cross the arterials rather than follow them. */
function riversOf(reach: number, random: Random): River[] {
  const middles = 2 * reach < SECOND_RIVER_FROM_METRES ? [0] : [-0.4, 0.45];
  return middles.map((middle) =>
    riverAlong(meanders({ x: -reach, y: (middle - 0.35) * reach }, { x: reach, y: (middle + 0.35) * reach }, random)),
  );
}

/** A wavering lattice, south to north and west to east by turns. */
function arterials(reach: number, random: Random): Line[] {
  const count = Math.max(1, Math.round((2 * reach) / ARTERIAL_SPACING_METRES));
  const spacing = (2 * reach) / count;
  const wavering = (nth: number): Line =>
    curveAlong(
      Array.from({ length: count + 1 }, (_, guide) => ({
        x: (nth + random.between(0.25, 0.75)) * spacing - reach,
        y: guide * spacing - reach,
      })),
    );
  return [...Array(count).keys()].flatMap((nth) => [wavering(nth), wavering(nth).map(({ x, y }) => ({ x: y, y: x }))]);
}

function quartersOf(reach: number, random: Random): Zoning {
  const plans = random
    .scatter(reach, QUARTER_METRES)
    .map((centre) => ({ centre, layout: random.pick(LAND_USES), facing: { x: 1, y: 0 } }));
  return zoningOf(plans, QUARTER_METRES, random);
}
