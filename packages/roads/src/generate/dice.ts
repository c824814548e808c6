import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';

/** The seeded draws that the generators need. */
export interface Dice {
  between(low: number, high: number): number;
  /** A whole number from 0 to `count` − 1. */
  below(count: number): number;
  chance(probability: number): boolean;
  pick<T>(choices: readonly T[]): T;
  shuffled<T>(items: readonly T[]): T[];
}

export function createDice(seed: number): Dice {
  // The Mersenne twister scrambles its seed, so seeds 1 and 2 differ from the first draw on.
  const generator = mersenne(seed);
  const fraction = (): number => uniformFloat64(generator);
  const below = (count: number): number => Math.floor(fraction() * count);
  return {
    below,
    between: (low, high) => low + fraction() * (high - low),
    chance: (probability) => fraction() < probability,
    pick: (choices) => choices[below(choices.length)]!,
    shuffled: (items) =>
      items
        .map((item) => ({ item, key: fraction() }))
        .sort((a, b) => a.key - b.key)
        .map(({ item }) => item),
  };
}
