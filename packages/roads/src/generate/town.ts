import type { RoadMap } from '@shuttles/core';
import type { Point } from '../plane.js';
import { generateCity } from './city.js';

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

export function generateTown({ seed, metresAcross = 4000 }: TownOptions): Town {
  const map = generateCity({ seed, nodes: Math.round((metresAcross / 110) ** 2) });
  const places = map.nodes.x.map((x, node) => ({ x, y: map.nodes.y[node]! }));
  return { map, homes: places, workplaces: places.filter((_, node) => node % 97 === 0) };
}
