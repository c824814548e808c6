import type { RoadMap } from '@shuttles/core';
import { groupByKey } from '../adjacency.js';

const BITS = 7;

/** The nodes along a Z-shaped curve through the plane, so that neighbours on the ground are mostly close in the list. */
export function zOrder({ x, y }: RoadMap['nodes']): Int32Array {
  const [columns, rows] = [cellsAlong(x), cellsAlong(y)];
  const keys = columns.map((column, node) => {
    let key = 0;
    for (let bit = BITS - 1; bit >= 0; bit--) key = 4 * key + 2 * ((column >> bit) & 1) + ((rows[node]! >> bit) & 1);
    return key;
  });
  return groupByKey(keys, 4 ** BITS).items;
}

function cellsAlong(values: readonly number[]): Int32Array {
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  return Int32Array.from(values, (value) => ((2 ** BITS - 1) * (value - low)) / (high - low || 1));
}
