import { range } from 'd3-array';

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const STEPS = [1, 2, 5, 10, 15, 30].map((step) => step * MINUTE).concat([1, 2, 3, 6, 12].map((step) => step * HOUR));

/** Round clock times from `start` to `end`: about `most` of them, or fewer. */
export function clockTicks(start: number, end: number, most: number): number[] {
  const least = (end - start) / most;
  const step = STEPS.find((seconds) => seconds >= least) ?? Math.ceil(least / DAY) * DAY;
  return range(Math.ceil(start / step) * step, end, step);
}
