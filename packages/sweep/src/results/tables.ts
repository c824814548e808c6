import { formatCsv } from '@shuttles/replay/internal';
import { figuresIn, type Estimate } from './figures.js';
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

/** How a figure is shown to a reader. */
export interface Headline {
  readonly figure: string;
  readonly title: string;
  /** 100 turns a share into a percentage. */
  readonly scale: number;
  readonly decimals: number;
}

const percentage = (figure: string, title: string): Headline => ({ figure, title, scale: 100, decimals: 1 });
const amount = (figure: string, title: string, decimals = 0): Headline => ({ figure, title, scale: 1, decimals });

export const SERVED = percentage('servedShare', 'Served, %');
export const WAIT = amount('meanWaitSeconds', 'Mean wait, s');
export const COST = amount('operatingCost', 'Operating cost');
export const COST_PER_RIDE = amount('costPerRide', 'Cost per ride', 2);

/** The few figures that sum a combination up. */
export const HEADLINES: readonly Headline[] = [
  SERVED,
  percentage('lateShare', 'Late, %'),
  WAIT,
  amount('vehicleKm', 'Vehicle km'),
  amount('meanFare', 'Mean fare', 2),
  COST,
  COST_PER_RIDE,
  percentage('costRecovery', 'Fares cover, %'),
];

export const FURTHER_FIGURES: readonly Headline[] = [
  amount('medianWaitSeconds', 'Median wait, s'),
  amount('p90WaitSeconds', '90th-percentile wait, s'),
  amount('detourRatio', 'Detour ratio', 2),
  percentage('pooledShare', 'Rides pooled, %'),
  amount('occupancy', 'Mean occupancy', 2),
  amount('loadedKm', 'Loaded km'),
  amount('emptyKm', 'Empty km'),
  percentage('fareToSolo', 'Fare, % of solo'),
  amount('aboveSolo', 'Riders above their solo fare', 1),
  amount('aboveQuote', 'Riders above their quote', 1),
];

/** Those of the figures that a sweep has. */
export const figuresOf = ({ combinations }: SweepResults, figures: readonly Headline[]): Headline[] =>
  figures.filter(({ figure }) => combinations.some(({ means }) => figure in means));

/** "82.4 ± 1.3": the mean, and half the width of its interval. */
export function formatEstimate(estimate: Estimate | undefined, { scale, decimals }: Headline): string {
  const { mean = null, high = null } = estimate ?? {};
  if (mean === null) return '–';
  const shown = (value: number): string => (value * scale).toFixed(decimals);
  return high === null ? shown(mean) : `${shown(mean)} ± ${shown(high - mean)}`;
}

/** Text for a reader: a header, then each combination's values and its estimates. */
export const meansTable = (
  { keys, combinations }: SweepResults,
  figures: readonly Headline[] = figuresOf({ keys, combinations }, HEADLINES),
): string[][] => [
  [...keys, ...figures.map(({ title }) => title)],
  ...combinations.map(({ values, means }) => [
    ...values,
    ...figures.map((headline) => formatEstimate(means[headline.figure], headline)),
  ]),
];
