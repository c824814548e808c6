import type { Traffic } from '../tags/traffic.js';

export interface Street extends Traffic {
  /** Indexes of the plan's points, at least two. */
  points: number[];
}

/** Roads as lines through numbered points of the plane. Streets meet where they share a point. */
export interface StreetPlan {
  readonly x: number[];
  readonly y: number[];
  readonly streets: Street[];
}

export const streetOf = ({ forwardKmh, backwardKmh, level }: Traffic, points: number[]): Street => ({
  forwardKmh,
  backwardKmh,
  level,
  points,
});

export const endsOf = ({ points }: Street): [number, number] => [points[0]!, points.at(-1)!];

export function gap({ x, y }: StreetPlan, a: number, b: number): number {
  return Math.sqrt((x[a]! - x[b]!) ** 2 + (y[a]! - y[b]!) ** 2);
}

export const withoutRepeats = (points: number[]): number[] => points.filter((point, i) => point !== points[i - 1]);

/** For each point, how often a street ends there, and how often one passes through. */
export function countUses({ x, streets }: StreetPlan): { ends: Uint32Array; passes: Uint32Array } {
  const ends = new Uint32Array(x.length);
  const passes = new Uint32Array(x.length);
  for (const { points } of streets) {
    for (let i = 0; i < points.length; i++) (i === 0 || i === points.length - 1 ? ends : passes)[points[i]!]!++;
  }
  return { ends, passes };
}
