import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createNodeFinder } from '../src/index.js';
import { inARow, mapOf, towns } from './maps.js';

const coordinate = fc.integer({ min: -4, max: 24 }).map((steps) => steps * 50);

test('nearest and within agree with looking at every node, ties and rims included', () => {
  fc.assert(
    fc.property(towns, coordinate, coordinate, fc.constantFrom(0, 50, 100, 250), (map, x, y, radius) => {
      const away = map.nodes.x.map((east, node) => Math.sqrt((east - x) ** 2 + (map.nodes.y[node] - y) ** 2));
      const least = Math.min(...away);
      const finder = createNodeFinder(map);
      expect(finder.nearest(x, y)).toEqual({ node: away.indexOf(least), metres: Number(least.toFixed(3)) });
      expect(finder.within(x, y, radius)).toEqual([...away.keys()].filter((node) => away[node] <= radius));
    }),
  );
});

test('ids are text', () => {
  const map = mapOf(inARow(3), []);
  map.nodes.id = ['007', '7', '__proto__'];
  const { byId } = createNodeFinder(map);
  expect(['7', '007', '__proto__', 'constructor'].map(byId)).toEqual([1, 0, 2, undefined]);
});

test('a point beside a long road is near the road, though far from its nodes', () => {
  const finder = createNodeFinder(
    mapOf(
      [
        [0, 0],
        [4000, 0],
      ],
      [[0, 1, 6000, 600, [0, 1000, 4000, 1000]]],
    ),
  );
  expect(finder.metresToRoad(2000, 1030)).toBe(30);
  expect(finder.metresToRoad(2000, 0)).toBe(1000);
  expect(finder.metresToRoad(-30, -40)).toBe(50);
});

test('a slanted road whose box holds the point does not hide a nearer road', () => {
  const finder = createNodeFinder(
    mapOf(
      [
        [0, 0],
        [1000, 1000],
        [1010, 0],
        [1010, 200],
      ],
      [
        [0, 1],
        [2, 3],
      ],
    ),
  );
  expect(finder.metresToRoad(990, 100)).toBe(20);
});
