import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';
import type { Point } from '../plane.js';

/** The seeded draws that the generators need. */
export interface Random {
  between(low: number, high: number): number;
  chance(probability: number): boolean;
  pick<T>(choices: readonly T[]): T;
  shuffled<T>(items: readonly T[]): T[];
  /** A point in each cell of a lattice that covers the square reaching `reach` each way from the origin. */
  scatter(reach: number, pitch: number): Point[];
}

export function seededRandom(seed: number): Random {
  // The Mersenne twister scrambles its seed, so seeds 1 and 2 differ from the first draw on.
  const generator = mersenne(seed);
  const between = (low: number, high: number): number => low + uniformFloat64(generator) * (high - low);
  const below = (count: number): number => Math.floor(between(0, count));

  function shuffled<T>(items: readonly T[]): T[] {
    const result = [...items];
    items.forEach((item, at) => {
      const place = below(at + 1);
      result[at] = result[place]!;
      result[place] = item;
    });
    return result;
  }

  function scatter(reach: number, pitch: number): Point[] {
    const points: Point[] = [];
    for (let x = -reach; x < reach; x += pitch) {
      for (let y = -reach; y < reach; y += pitch) points.push({ x: between(x, x + pitch), y: between(y, y + pitch) });
    }
    return points;
  }

  return {
    between,
    chance: (probability) => between(0, 1) < probability,
    pick: (choices) => choices[below(choices.length)]!,
    shuffled,
    scatter,
  };
}
