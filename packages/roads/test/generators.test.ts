import { createHash } from 'node:crypto';
import { RoadMap } from '@shuttles/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createNodeFinder, generateCity, generateTown, largestConnectedPart, randomTown } from '../src/index.js';

const edgesOf = ({ edges }: RoadMap) =>
  edges.from.map((from, edge) => ({
    from,
    to: edges.to[edge],
    metres: edges.metres[edge],
    seconds: edges.seconds[edge],
    bends: edges.bends[edge],
  }));

function expectSound(map: RoadMap) {
  const { x, y } = map.nodes;
  const isThousandths = (value: number) => value > 0 && Math.round(value * 1000) / 1000 === value;
  const unsound = edgesOf(map).filter(
    ({ from, to, metres, seconds }) =>
      !isThousandths(metres) || !isThousandths(seconds) || metres < Math.hypot(x[to] - x[from], y[to] - y[from]) - 1e-9,
  );
  expect(RoadMap.is(map)).toBe(true);
  expect(unsound).toEqual([]);
  expect(largestConnectedPart(map).parts).toBe(1);
}

function oneWayEdges(map: RoadMap) {
  const pairs = new Set(edgesOf(map).map(({ from, to }) => `${from} ${to}`));
  return edgesOf(map).filter(({ from, to }) => !pairs.has(`${to} ${from}`));
}

const speedsOf = (map: RoadMap) =>
  new Set(edgesOf(map).map(({ metres, seconds }) => Math.round((3.6 * metres) / seconds)));

describe('randomTown', () => {
  test('is a sound map of the size asked for', () => {
    fc.assert(
      fc.property(fc.integer(), fc.integer({ min: 1, max: 80 }), (seed, nodes) => {
        const map = randomTown(seed, nodes);
        expectSound(map);
        expect(map.nodes.id).toHaveLength(nodes);
      }),
    );
  });

  test('has one-way streets, mixed speeds, parallel edges and self-loops', () => {
    const map = randomTown(1, 80);
    const edges = edgesOf(map);
    expect(oneWayEdges(map).length).toBeGreaterThan(10);
    expect(speedsOf(map).size).toBe(3);
    expect(new Set(edges.map(({ from, to }) => `${from} ${to}`)).size).toBeLessThan(edges.length);
    expect(edges.some(({ from, to }) => from === to)).toBe(true);
  });
});

describe('generateTown', () => {
  test.each([1, 2, 3])('seed %i gives a town 4 km across, with its buildings beside its streets', (seed) => {
    const { map, homes, workplaces } = generateTown({ seed });
    const finder = createNodeFinder(map);
    expectSound(map);
    expect(map.nodes.id.length).toBeGreaterThan(800);
    expect(map.nodes.id.length).toBeLessThanOrEqual(1500);
    expect(Math.max(...map.nodes.x) - Math.min(...map.nodes.x)).toBeCloseTo(4000, -3);
    expect(speedsOf(map)).toEqual(new Set([20, 30, 40, 50, 70]));
    expect(oneWayEdges(map).length).toBeGreaterThan(100);
    expect([homes.length, workplaces.length]).toEqual([2000, 40]);
    expect([...homes, ...workplaces].filter(({ x, y }) => finder.metresToRoad(x, y) > 30)).toEqual([]);
  });

  test('gives the same bytes on every version of Node', () => {
    const bytes = JSON.stringify(generateTown({ seed: 1 }));
    expect(createHash('sha256').update(bytes).digest('hex').slice(0, 16)).toMatchInlineSnapshot(`"b34211cdfa68a139"`);
  });
});

describe('generateCity', () => {
  test.each([1000, 5000])('%i nodes lie 100 to the square kilometre', (nodes) => {
    const map = generateCity({ nodes, seed: 1 });
    expectSound(map);
    expect(Math.abs(map.nodes.id.length / nodes - 1)).toBeLessThan(0.02);
    expect((2 * Math.max(...map.nodes.x)) / Math.sqrt(nodes)).toBeCloseTo(100, -1);
    expect(oneWayEdges(map).length).toBeGreaterThan(nodes / 20);
  });

  test('follows its seed', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => JSON.stringify(generateCity({ nodes: 300, seed })));
    expect(again).toBe(first);
    expect(other).not.toBe(first);
  });
});
