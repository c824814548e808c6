import fc from 'fast-check';
import { expect, test } from 'vitest';
import { largestConnectedPart } from '../src/index.js';
import { inARow, mapOf } from './maps.js';

test('a street one can enter but not leave is dropped, and the rest keeps its order', () => {
  const { map, ...report } = largestConnectedPart(
    mapOf(inARow(4), [
      [3, 1, 5],
      [1, 0, 0.1],
      [1, 3, 7],
      [2, 3, 0.2],
    ]),
  );
  expect(map.nodes).toEqual({ id: ['n1', 'n3'], x: [100, 300], y: [0, 0] });
  expect(map.edges).toMatchObject({ from: [1, 0], to: [0, 1], metres: [5, 7] });
  expect(report).toEqual({ droppedNodes: 2, droppedEdges: 2, droppedMetres: 0.3, parts: 3 });
});

test('an empty map has no parts', () => {
  expect(largestConnectedPart(mapOf([], []))).toMatchObject({ map: mapOf([], []), parts: 0 });
});

test('a ring of 100,000 nodes does not overflow the stack', () => {
  const places = inARow(100_000);
  const ring = mapOf(
    places,
    places.map((_, node) => [node, (node + 1) % places.length]),
  );
  expect(largestConnectedPart(ring)).toMatchObject({ droppedNodes: 0, parts: 1 });
});

test('keeps the earliest of the largest sets of nodes that reach each other', () => {
  const nodes = [...Array(10).keys()];
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(9), fc.nat(9)), { maxLength: 25, size: 'max' }), (edges) => {
      const reached = nodes.map((start) => {
        const seen = new Set([start]);
        for (const node of seen) for (const [from, to] of edges) if (from === node) seen.add(to);
        return seen;
      });
      const parts = nodes.map((a) => nodes.filter((b) => reached[a].has(b) && reached[b].has(a)));
      const largest = parts.reduce((best, part) => (part.length > best.length ? part : best));
      const result = largestConnectedPart(mapOf(inARow(10), edges));
      expect(result.map.nodes.id).toEqual(largest.map((node) => `n${node}`));
      expect(result.parts).toBe(new Set(parts.map(String)).size);
    }),
  );
});
