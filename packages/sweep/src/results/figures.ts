// Packages that read this one from source need the declaration too.
// eslint-disable-next-line @typescript-eslint/triple-slash-reference
/// <reference path="./jstat.d.ts" />
import type { Summary } from '@shuttles/replay';
import jStat from 'jstat';

export interface Figure {
  readonly name: string;
  readonly of: (summary: Summary) => number | null;
}

const PLAIN = [
  ...(['passengers', 'people', 'delivered', 'gaveUp', 'cancelled', 'unroutable', 'stranded', 'late'] as const),
  ...(['servedShare', 'lateShare', 'meanWaitSeconds', 'medianWaitSeconds', 'p90WaitSeconds'] as const),
  ...(['meanRideSeconds', 'meanWalkMetres', 'detourRatio', 'pooledShare', 'occupancy', 'loadedOccupancy'] as const),
  ...(['vehicleKm', 'loadedKm', 'emptyKm', 'meanFare', 'meanSoloFare', 'fareToSolo', 'revenue', 'credits'] as const),
  ...(['aboveQuote', 'aboveSolo', 'events'] as const),
];

/** A summary has these only where its scenario asks for walks or costs. */
const OPTIONAL = ['meanWalkAfterMetres', 'vehicleHours', 'operatingCost', 'costPerRide', 'costRecovery'] as const;

function countsByReason(tally: 'refusals' | 'gaveUpReasons', summaries: readonly Summary[]): Figure[] {
  const reasons = new Set(summaries.flatMap((summary) => Object.keys(summary[tally])));
  return [...reasons].sort().map((reason) => ({
    name: `${tally}.${reason}`,
    of: (summary) => new Map(Object.entries(summary[tally])).get(reason) ?? 0,
  }));
}

/** The table's numeric columns, named as in summary.json. Each reason that any run gave has one. */
export const figuresIn = (summaries: readonly Summary[]): Figure[] => [
  ...PLAIN.map((name): Figure => ({ name, of: (summary) => summary[name] })),
  ...OPTIONAL.filter((name) => summaries.some((summary) => name in summary)).map((name): Figure => ({
    name,
    of: (summary) => summary[name] ?? null,
  })),
  ...countsByReason('refusals', summaries),
  ...countsByReason('gaveUpReasons', summaries),
];

/** A figure's mean over seeds, with its 95% confidence interval by Student's t. One value gives no interval. */
export interface Estimate {
  /** The runs in which the figure has a value. */
  readonly n: number;
  readonly mean: number | null;
  readonly low: number | null;
  readonly high: number | null;
}

const rounded = (value: number): number => Number(value.toFixed(6)) + 0;

export function estimateOf(values: readonly (number | null)[]): Estimate {
  const sample = values.filter((value) => value !== null);
  const n = sample.length;
  if (n < 2) return { n, mean: sample[0] ?? null, low: null, high: null };
  const mean = jStat.mean(sample);
  const margin = (jStat.studentt.inv(0.975, n - 1) * jStat.stdev(sample, true)) / Math.sqrt(n);
  return { n, mean: rounded(mean), low: rounded(mean - margin), high: rounded(mean + margin) };
}
