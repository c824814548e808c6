import { settingsFor } from '../plan/axes.js';
import type { Combination, SweepResults } from '../results/results.js';
import { MOST_SERIES } from './html.js';

export interface Series {
  readonly name: string;
  readonly points: readonly { readonly x: string; readonly combination: Combination }[];
}

/** A set of plots, one for each figure, that share their axis and series. */
export interface Panel {
  readonly key: string;
  readonly xs: readonly string[];
  readonly numeric: boolean;
  readonly series: readonly Series[];
}

const isNumeric = (values: readonly string[]): boolean =>
  values.length > 1 && values.every((value) => Number.isFinite(Number(value)));

/** The numeric key with the most values runs along x; the other keys make the series, a few to a panel. */
export function panelsOf({ keys, combinations }: SweepResults): Panel[] {
  const axes = keys.map((key, index) => {
    const xs = [...new Set(combinations.map(({ values }) => values[index] ?? ''))];
    return { key, index, xs, numeric: isNumeric(xs) };
  });
  const [along = { key: '', index: -1, xs: ['all runs'], numeric: false }] = axes.toSorted(
    (one, other) => Number(other.numeric) - Number(one.numeric) || other.xs.length - one.xs.length,
  );
  const pointsByName = new Map<string, Series['points']>();
  for (const combination of combinations) {
    const name = settingsFor(keys, combination.values)
      .filter((_, index) => index !== along.index)
      .join(', ');
    const x = combination.values[along.index] ?? 'all runs';
    pointsByName.set(name, [...(pointsByName.get(name) ?? []), { x, combination }]);
  }
  const series = [...pointsByName].map(([name, points]) => ({ name, points }));
  return Array.from({ length: Math.ceil(series.length / MOST_SERIES) }, (_, panel) => ({
    ...along,
    series: series.slice(panel * MOST_SERIES, (panel + 1) * MOST_SERIES),
  }));
}
