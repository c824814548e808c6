import { expect, test } from 'vitest';
import { spanOf } from '../src/queries/lookups.js';

const HOUR = 3600;

/** A run of nothing but requests, at these hours. */
const runAt = (hours: number[]) => ({
  started: { time: hours[0] * HOUR },
  endTime: hours.at(-1) * HOUR,
  select: () => hours.map((_, at) => at + 1),
  eventAt: (seq) => ({ time: hours[seq - 1] * HOUR }),
  seqAt: (time) => hours.findLastIndex((hour) => hour * HOUR <= time) + 1,
});

const month = Array.from({ length: 720 }, (_, hour) => 5000 + hour);

test('the timeline leaves out a few rides far from the rest', () => {
  expect(spanOf(runAt([0, 1, ...month, 9000]))).toEqual({ start: 5000 * HOUR, end: 5719 * HOUR });
});

test('it keeps those that are near, or many', () => {
  expect(spanOf(runAt([4900, ...month])).start).toBe(4900 * HOUR);
  expect(spanOf(runAt([...Array(20).keys(), ...month])).start).toBe(0);
});
