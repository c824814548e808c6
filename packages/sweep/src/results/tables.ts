import { formatCsv } from '@shuttles/replay/internal';
import { figuresIn } from './figures.js';
import type { SweepResults } from './results.js';

/** One row for each run. */
export function runsCsv({ keys, combinations }: SweepResults): string {
  const figures = figuresIn(combinations.flatMap(({ runs }) => runs.map(({ summary }) => summary)));
  const rows = combinations.flatMap(({ values, runs }) =>
    runs.map(({ seed, summary, command }) => [
      ...values,
      seed,
      ...figures.map(({ of }) => of(summary)),
      ...[summary.currency, summary.head, command],
    ]),
  );
  return formatCsv([[...keys, 'seed', ...figures.map(({ name }) => name), 'currency', 'head', 'command'], ...rows]);
}

/** One row for each combination and figure. */
export function meansCsv({ keys, combinations }: SweepResults): string {
  const rows = combinations.flatMap(({ values, means }) =>
    Object.entries(means).map(([figure, { n, mean, low, high }]) => [...values, figure, n, mean, low, high]),
  );
  return formatCsv([[...keys, 'figure', 'n', 'mean', 'low', 'high'], ...rows]);
}
