// Packages that read this one from source need the declaration too.
// eslint-disable-next-line @typescript-eslint/triple-slash-reference
/// <reference path="./jstat.d.ts" />
import jStat from 'jstat';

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
