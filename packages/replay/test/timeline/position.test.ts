import { expect, test } from 'vitest';
import { poseAt } from '../../src/index.js';

// Edge 0 goes 100 m east and then 100 m north, in 10 s; edge 1 goes 100 m west, in 30 s.
const map = {
  nodes: { id: ['a', 'b', 'c'], x: [0, 100, 0], y: [0, 100, 100] },
  edges: { from: [0, 1], to: [1, 2], metres: [200, 100], seconds: [10, 30], bends: [[100, 0], []] },
};
const driving = (changes = {}) => ({
  node: 0,
  drive: { to: 2, edges: [0, 1], departs: 100, arrives: 140, ...changes },
});

test.each([
  [90, 0, 0, 0],
  [102.5, 50, 0, 0],
  [107.5, 100, 50, Math.PI / 2],
  [125, 50, 100, Math.PI],
  [150, 0, 100, Math.PI],
])('at %d s a shuttle is at (%d, %d), along the bends', (time, x, y, heading) => {
  expect(poseAt(map, driving(), time)).toEqual({ x, y, heading });
});

test('a drive slower than the map is stretched evenly', () => {
  expect(poseAt(map, driving({ arrives: 180 }), 115)).toMatchObject({ x: 100, y: 50 });
});

test('a drive with no route goes straight, and one of no duration is over at once', () => {
  expect(poseAt(map, driving({ edges: [] }), 110)).toMatchObject({ x: 0, y: 25 });
  expect(poseAt(map, driving({ arrives: 100 }), 100)).toMatchObject({ x: 0, y: 100 });
});

test('a shuttle with no drive stands at its node', () => {
  expect(poseAt(map, { node: 1, drive: null }, 5)).toEqual({ x: 100, y: 100, heading: null });
});
