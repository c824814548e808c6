export function sumOf<Item>(items: readonly Item[], value: (item: Item) => number | null): number {
  let sum = 0;
  for (const item of items) sum += value(item) ?? 0;
  return sum;
}

const rounded = (value: number, digits: number): number => Math.round(value * 10 ** digits) / 10 ** digits;

/** Null where there is nothing to divide by. */
export const ratio = (part: number, whole: number, digits = 6): number | null =>
  whole === 0 ? null : rounded(part / whole, digits);

/** Interpolated between the two nearest ranks, as spreadsheets, R and NumPy do by default. */
export function quantile(ascending: Float64Array, share: number): number | null {
  const rank = (ascending.length - 1) * share;
  const below = ascending[Math.floor(rank)];
  const above = ascending[Math.ceil(rank)];
  return below === undefined || above === undefined ? null : rounded(below + (above - below) * (rank % 1), 3);
}

/** The largest count first, then by name. */
export const ranked = (counts: ReadonlyMap<string, number>): [name: string, count: number][] =>
  [...counts].sort(([one, ones], [other, others]) => others - ones || (one < other ? -1 : 1));

/** How often each name came up. */
export class Tally<Name extends string> {
  readonly counts = new Map<Name, number>();

  add(name: Name): void {
    this.counts.set(name, this.of(name) + 1);
  }

  of(name: Name): number {
    return this.counts.get(name) ?? 0;
  }
}
