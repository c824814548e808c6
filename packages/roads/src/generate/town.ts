import type { RoadMap } from '@shuttles/core';
import { distance, heading, ORIGIN, type Point } from '../plane.js';
import { curveAlong, encloses, loopAlong, resampled, stretchesWhere, type Line } from './curves.js';
import { layouts, riverAlong, zoningOf, type StreetLayout, type Zoning } from './land-use.js';
import { seededRandom, type Random } from './random.js';
import { addSideStreets, type TownSite } from './side-streets.js';
import { Sketch } from './sketch.js';
import { toCentimetres, toDrivableMap } from './street-plan.js';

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
  const random = seededRandom(seed);
  const reach = metresAcross / 2;
  const { roads, zoning } = designTown(reach, random);
  const sketch = new Sketch(STEP_METRES);
  for (const { line, kmPerHour } of roads) sketch.drawAcross(line, kmPerHour);
  const site = { sketch, zoning, random, reach, mostJunctions: (metresAcross / METRES_PER_NODE) ** 2 };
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
function buildings({ sketch, zoning, random }: TownSite, layout: StreetLayout, count: number): Point[] {
  const setBack = (metres: number): number => metres + random.between(-SETBACK_METRES, SETBACK_METRES);
  return random
    .shuffled(sketch.marks.points.filter((mark) => zoning(mark)?.layout === layout))
    .slice(0, count)
    .map(({ x, y }) => toCentimetres({ x: setBack(x), y: setBack(y) }));
}

/** What is settled before any side street: the main roads, in drawing order, and what the land is for. */
interface TownDesign {
  readonly roads: readonly { readonly line: Line; readonly kmPerHour: number }[];
  readonly zoning: Zoning;
}

// Places are x, y pairs in hundredths of the town's radius, with the market square at 0, 0.
const RIVER = [-125, 22, -92, 0, -66, 16, -44, -4, -30, -32, 0, -28, 26, -12, 44, -36, 62, -50, 88, -28, 125, -50];
const RING_ROAD = [72, 20, 46, 54, 8, 62, -34, 64, -66, 38, -76, -10, -54, -52, -18, -64, 22, -72, 62, -64, 80, -22];
const TOWN_WALL = [-21, -28, -28, -4, -20, 17, 0, 25, 20, 18, 27, 2, 24, -19];
const ARTERIALS = [
  [-16, 100, -4, 76, -10, 46, -2, 22, 2, 0, 3, -22, 8, -42, 0, -66, 10, -100],
  [-104, 52, -76, 40, -50, 32, -24, 8, 0, 0, 26, 4, 52, 0, 76, 8, 106, 2],
  [82, 80, 58, 50, 34, 36, 15, 14],
  [-22, -6, -44, -22, -64, -34, -78, -56, -98, -66],
  [-60, 88, -44, 64, -30, 44, -14, 15],
  [50, 6, 44, -18, 34, -40, 38, -62, 54, -92],
];
const COUNTRY_LANES = [
  [-52, 70, -24, 72, -4, 80, 18, 78, 34, 86, 42, 100],
  [40, 52, 46, 70, 64, 62, 78, 44, 90, 40, 104, 46],
  [-69, -16, -84, -22, -82, -44, -66, -64, -52, -74, -50, -92],
  [-26, -57, -26, -76, -4, -82, 24, -82, 50, -78],
];
const BUILT_LAND = [
  -34, 62, -30, 82, -8, 92, 20, 84, 26, 62, 40, 76, 64, 74, 82, 50, 76, 24, 96, 20, 96, -18, 76, -24, 60, -62, 42, -70,
  30, -86, 6, -94, -28, -84, -36, -64, -58, -74, -84, -60, -92, -26, -74, -10, -72, 16, -92, 26, -88, 56, -62, 48,
];

/** Null is open land. */
const QUARTERS: readonly (readonly [x: number, y: number, layout: StreetLayout | null])[] = [
  [12, 38, layouts.blocks],
  [38, 16, layouts.blocks],
  [-40, 12, layouts.blocks],
  [18, -42, layouts.blocks],
  [-14, -44, layouts.blocks],
  [-19, 46, null],
  [-44, 42, layouts.suburb],
  [-58, -12, layouts.suburb],
  [-44, -46, layouts.suburb],
  [-78, -38, layouts.suburb],
  [-10, -74, layouts.suburb],
  [18, -76, layouts.suburb],
  [40, 62, layouts.suburb],
  [62, 34, layouts.suburb],
  [-18, 74, layouts.suburb],
  [2, 70, layouts.suburb],
  [62, -16, layouts.estate],
  [84, 0, layouts.estate],
  [48, -54, layouts.estate],
  [-76, 38, layouts.estate],
  [70, -54, null],
];
const OLD_CENTRE_RADIUS = 0.25;
const QUARTER_RADIUS = 0.32;

/** One design, which chance bends: no two seeds give the same roads, and each gives a river, a wall and a ring. */
function designTown(radius: number, random: Random): TownDesign {
  const near = (x: number, y: number): Point => ({
    x: ((x + random.between(-2, 2)) * radius) / 100,
    y: ((y + random.between(-2, 2)) * radius) / 100,
  });
  const guides = (pairs: readonly number[]): Line =>
    pairs.flatMap((x, at) => (at % 2 === 0 ? [near(x, pairs[at + 1]!)] : []));

  const river = riverAlong(guides(RIVER));
  const isWithin = (share: number) => (place: Point) => distance(place, ORIGIN) < share * radius;
  const quays = river.banks.flatMap((bank) => stretchesWhere(bank, isWithin(1.04)));
  const isDry = (place: Point): boolean => !river.covers(place);
  const wall = stretchesWhere(resampled(curveAlong(guides(TOWN_WALL)), 5), isDry);
  const roads = [
    { line: loopAlong(guides(RING_ROAD)), kmPerHour: 70 },
    ...quays.map((line) => ({ line, kmPerHour: 40 })),
    ...wall.map((line) => ({ line, kmPerHour: 50 })),
    ...ARTERIALS.map((pairs) => ({ line: curveAlong(guides(pairs)), kmPerHour: 50 })),
    ...COUNTRY_LANES.map((pairs) => ({ line: curveAlong(guides(pairs)), kmPerHour: 40 })),
  ];

  const plans = QUARTERS.map(([x, y, layout]) => ({ centre: near(x, y), layout, facing: heading(ORIGIN, { x, y }) }));
  const quarterAt = zoningOf(plans, QUARTER_RADIUS * radius, random);
  const oldCentre = { layout: layouts.oldCentre };
  const isOld = isWithin(OLD_CENTRE_RADIUS);
  const builtLand = guides(BUILT_LAND);
  const zoning: Zoning = (place) => {
    if (!encloses(builtLand, place) || river.covers(place)) return undefined;
    return isOld(place) ? oldCentre : quarterAt(place);
  };
  return { roads, zoning };
}
