import { InputError, nodeIndex, type RoadMap } from '@shuttles/core';
import { pathTables } from '@shuttles/core/internal';
import fc from 'fast-check';
import createGraph from 'ngraph.graph';
import { aStar } from 'ngraph.path';
import { describe, expect, test } from 'vitest';
import { createRoads, generateCity } from '../src/index.js';
import { Distances } from '../src/routing/distances.js';
import { graphOf } from '../src/routing/graph.js';
import { hierarchyOf } from '../src/routing/hierarchy.js';
import { tracePath, unpackPath } from '../src/routing/router.js';
import { bestPathsTo } from './dijkstra.js';
import { inARow, mapOf, towns } from './maps.js';

function ask(map: RoadMap, from: number, to: number) {
  const roads = createRoads(map);
  const ends = [nodeIndex(from), nodeIndex(to)] as const;
  return { metres: roads.metres(...ends), seconds: roads.seconds(...ends), path: roads.path(...ends) };
}

describe('a path', () => {
  test('is the shortest, even where a longer one is quicker', () => {
    const map = mapOf(inARow(3), [
      [0, 2, 200.001, 1],
      [0, 1, 100, 50],
      [1, 2, 100, 50],
      [2, 0],
    ]);
    expect(ask(map, 0, 2)).toEqual({ metres: 200, seconds: 100, path: [1, 2] });
  });

  test('is the quickest of the shortest, with no rounding error in the sums', () => {
    const map = mapOf(inARow(3), [
      [0, 2, 0.3, 0.301],
      [0, 1, 0.1, 0.1],
      [1, 2, 0.2, 0.2],
      [2, 0],
    ]);
    expect(ask(map, 0, 2)).toEqual({ metres: 0.3, seconds: 0.3, path: [1, 2] });
  });

  test('takes the earliest of equal parallel edges, and no self-loop', () => {
    const map = mapOf(inARow(2), [
      [0, 0, 1, 1],
      [0, 1, 100, 11],
      [0, 1, 100, 10],
      [0, 1, 100, 10],
      [1, 0],
    ]);
    expect(ask(map, 0, 1)).toEqual({ metres: 100, seconds: 10, path: [2] });
    expect(ask(map, 0, 0)).toEqual({ metres: 0, seconds: 0, path: [] });
  });

  test('goes round rather than against a one-way street', () => {
    expect(
      ask(
        mapOf(inARow(3), [
          [0, 1],
          [1, 2],
          [2, 0],
        ]),
        1,
        0,
      ),
    ).toEqual({ metres: 200, seconds: 20, path: [1, 2] });
  });

  test('crosses a depot that 3,000 roads lead to', () => {
    const spokes = inARow(3000).flatMap((_, spoke): [number, number][] => [
      [0, spoke + 1],
      [spoke + 1, 0],
    ]);
    expect(ask(mapOf(inARow(3001), spokes), 7, 9)).toEqual({ metres: 200, seconds: 20, path: [13, 16] });
  });

  test('stays exact beyond 32 bits of millimetres or milliseconds', () => {
    const ring = (metres: number, seconds: number) =>
      mapOf(
        inARow(9),
        inARow(9).map((_, node) => [node, (node + 1) % 9, metres, seconds]),
      );
    expect(ask(ring(3_000_000.001, 1), 1, 0)).toMatchObject({ metres: 24_000_000.008, seconds: 8 });
    expect(ask(ring(1, 3_000_000.001), 1, 0)).toMatchObject({ metres: 8, seconds: 24_000_000.008 });
  });
});

test('edges and the top speed are read from the map', () => {
  const roads = createRoads(
    mapOf(
      [
        [1, 2],
        [3, 4],
      ],
      [
        [1, 0, 100, 10],
        [0, 1, 150, 6],
      ],
    ),
  );
  expect([roads.nodeCount, roads.topSpeed, roads.x(nodeIndex(1)), roads.y(nodeIndex(1))]).toEqual([2, 25, 3, 4]);
  expect([roads.edgeEnd(1), roads.edgeMetres(1), roads.edgeSeconds(1)]).toEqual([1, 150, 6]);
});

test('a node that is not on the map is an error, not a distance', () => {
  expect(() =>
    ask(
      mapOf(inARow(2), [
        [0, 1],
        [1, 0],
      ]),
      0,
      2,
    ),
  ).toThrow("the map's nodes are 0 to 1");
});

test('a map that breaks its promises is refused', () => {
  expect(() => createRoads(mapOf(inARow(2), [[0, 1]]))).toThrow(InputError);
  expect(() => createRoads(mapOf(inARow(2), [[0, 1]]))).toThrow('in 2 parts');
  expect(() =>
    createRoads(
      mapOf(inARow(2), [
        [0, 1],
        [1, 0, 0],
      ]),
    ),
  ).toThrow('edge 1 of the map: It is 0 m long');
  expect(() =>
    createRoads(
      mapOf(inARow(2), [
        [0, 1, 5, 1e300],
        [1, 0],
      ]),
    ),
  ).toThrow('edge 0 of the map');
});

/** Nothing like streets: a ring with chords anywhere, and so few weights that most paths tie. */
const tangles = fc.integer({ min: 2, max: 40 }).chain((count) => {
  const [node, weight] = [fc.nat(count - 1), fc.constantFrom(0.001, 0.002, 0.003)];
  const ring = inARow(count).map((_, from): [number, number, number, number] => [
    from,
    (from + 1) % count,
    0.002,
    0.002,
  ]);
  return fc
    .array(fc.tuple(node, node, weight, weight), { maxLength: 4 * count, size: 'max' })
    .map((chords) => mapOf(inARow(count), [...chords, ...ring]));
});

describe.each([
  ['labels for every node', undefined],
  ['labels for the highest few', 7],
  ['a label for the highest alone', 1],
])('%s', (_, labelled) => {
  test("gives Dijkstra's lengths, times and edges, whatever was asked before", () => {
    const questions = fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 60, maxLength: 100 });
    fc.assert(
      fc.property(fc.oneof(towns, tangles), questions, (map, pairs) => {
        const graph = graphOf(map);
        const distances = new Distances(hierarchyOf(graph), labelled);
        const ends = pairs.map((pair) => pair.map((node) => node % graph.nodeCount));
        const answers = ends.map(([from, to]) => ({
          ms: distances.tie(from, to),
          mm: distances.cost(from, to),
          path: tracePath(graph, distances, from, to),
        }));
        expect(answers).toEqual(ends.map(([from, to]) => bestPathsTo(map, to)(from)));
      }),
    );
  });
});

test.each(['shortest', 'quickest'])('the table of a small map has the %s paths', (route) =>
  fc.assert(
    fc.property(fc.oneof(towns, tangles), fc.nat(), (map, drawn) => {
      const roads = createRoads(map, { route });
      const node = drawn % roads.nodeCount;
      const [outward, inward] = [new Int32Array(2 * roads.nodeCount), new Int32Array(2 * roads.nodeCount)];
      pathTables.get(roads).from(node, outward);
      pathTables.get(roads).to(node, inward);
      const cells = (from, to) => [roads.metres(from, to), roads.seconds(from, to)].map((x) => Math.round(1000 * x));
      expect([...outward]).toEqual(map.nodes.id.flatMap((_, other) => cells(node, other)));
      expect([...inward]).toEqual(map.nodes.id.flatMap((_, other) => cells(other, node)));
    }),
  ),
);

describe('unpacking the hierarchy', () => {
  /** A grid of two-way streets, with enough lengths that some paths tie and some do not. */
  const grids = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 72, maxLength: 72 }).map((lengths) => {
    const streets = inARow(36).flatMap((_, node) => [
      ...(node % 6 < 5 ? [[node, node + 1, lengths[2 * node]]] : []),
      ...(node < 30 ? [[node, node + 6, lengths[2 * node + 1]]] : []),
    ]);
    return mapOf(
      inARow(36),
      streets.flatMap(([one, other, length]) => [
        [one, other, length, length],
        [other, one, length, length],
      ]),
    );
  });

  test("gives Dijkstra's edges or leaves a tie alone, between every two nodes", () => {
    const outcomes = { unpacked: 0, left: 0 };
    fc.assert(
      fc.property(fc.oneof(grids, tangles), (map) => {
        const hierarchy = hierarchyOf(graphOf(map));
        const distances = new Distances(hierarchy);
        map.nodes.id.forEach((_, to) => {
          const best = bestPathsTo(map, to);
          const paths = map.nodes.id.map((_, from) => unpackPath(hierarchy, distances, from, to));
          expect(paths).toEqual(paths.map((path, from) => path && best(from).path));
          for (const path of paths) outcomes[path ? 'unpacked' : 'left']++;
        });
      }),
    );
    expect(Math.min(outcomes.unpacked, outcomes.left)).toBeGreaterThan(1000);
  });
});

describe('on a city', () => {
  const map = generateCity({ nodes: 4000, seed: 3 });
  const roads = createRoads(map);
  const anyNode = fc.nat(roads.nodeCount - 1).map(nodeIndex);

  test("paths are Dijkstra's", () => {
    fc.assert(
      fc.property(fc.array(anyNode, { minLength: 50 }), anyNode, (origins, to) => {
        const expected = origins.map(bestPathsTo(map, to));
        expect(origins.map((from) => [roads.metres(from, to), roads.seconds(from, to), roads.path(from, to)])).toEqual(
          expected.map(({ mm, ms, path }) => [mm / 1000, ms / 1000, path]),
        );
      }),
      { numRuns: 15 },
    );
  });

  test('lengths are those that ngraph.path finds', () => {
    const oracle = createGraph({ multigraph: true });
    map.edges.from.forEach((from, edge) => oracle.addLink(from, map.edges.to[edge], map.edges.metres[edge]));
    const finder = aStar(oracle, { oriented: true, distance: (_from, _to, link) => link.data });
    const shortestLink = (from, to) =>
      Math.min(...[...from.links].filter((link) => link.toId === to.id).map((link) => link.data));
    fc.assert(
      fc.property(anyNode, anyNode, (from, to) => {
        const visits = finder.find(from, to).reverse();
        const length = visits.slice(1).reduce((sum, node, before) => sum + shortestLink(visits[before], node), 0);
        expect(roads.metres(from, to)).toBeCloseTo(length, 5);
      }),
      { numRuns: 50 },
    );
  });
});
