import { expect, test } from 'vitest';
import { estimateOf } from '../src/results/figures.js';

test('five values use t = 2.776445', () => {
  expect(estimateOf([1, 2, 3, 4, 5])).toEqual({ n: 5, mean: 3, low: 1.036757, high: 4.963243 });
});

test('two values use t = 12.706205, and a missing value is left out', () => {
  expect(estimateOf([-1, null, 1])).toEqual({ n: 2, mean: 0, low: -12.706205, high: 12.706205 });
});

test('equal values have an interval of no width', () => {
  expect(estimateOf([0.1, 0.1, 0.1])).toEqual({ n: 3, mean: 0.1, low: 0.1, high: 0.1 });
});

test('one value has no interval, and none has no mean', () => {
  expect(estimateOf([7])).toEqual({ n: 1, mean: 7, low: null, high: null });
  expect(estimateOf([null])).toEqual({ n: 0, mean: null, low: null, high: null });
});
