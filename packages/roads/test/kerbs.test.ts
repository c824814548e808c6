import { flawOfMap } from '@shuttles/core/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createNodeFinder, createRoads, largestConnectedPart } from '../src/index.js';
import { Kerbs } from '../src/kerbs.js';
import { inARow, mapOf, towns } from './maps.js';

const bothWays = (...pairs) =>
  pairs.flatMap(([a, b]) => [
    [a, b],
    [b, a],
  ]);
const street = mapOf(inARow(3), bothWays([0, 1], [1, 2]));
const edgesOf = ({ edges }) => edges.from.map((from, edge) => `${from}>${edges.to[edge]} ${edges.metres[edge]}`);

test('cuts both directions of a street at one new node', () => {
  const kerbs = new Kerbs(street);
  expect(kerbs.nearest(30, 8)).toEqual({ node: 3, x: 30, y: 0, metres: 8 });
  const map = kerbs.map();
  expect(map.nodes.id).toEqual(['n0', 'n1', 'n2', 'n0~n1@30']);
  expect(edgesOf(map)).toEqual(['0>3 30', '1>3 70', '1>2 100', '2>1 100', '3>1 70', '3>0 30']);
  expect(map.edges.seconds).toEqual([3, 7, 10, 10, 7, 3]);
  expect(map.cutNodes).toBe(1);
});

test('shares a node within 5 m along the street, and cuts nothing for a place too far away', () => {
  const kerbs = new Kerbs(street);
  expect([4, 96].map((x) => kerbs.nearest(x, 20).node)).toEqual([0, 1]);
  expect(kerbs.nearest(50, 21, 20)).toBeUndefined();
  expect(kerbs.map()).toBe(street);
  expect([50, 54, 56, 55].map((x) => kerbs.nearest(x, 0).node)).toEqual([3, 3, 4, 4]);
});

test('keeps off a road where nobody may stop, and out of its mouth', () => {
  const kerbs = new Kerbs({ ...street, edges: { ...street.edges, noStop: [1, 1, 0, 0] } });
  expect(kerbs.nearest(60, 0)).toEqual({ node: 3, x: 105, y: 0, metres: 45 });
  expect(kerbs.isWithin(60, 0, 39)).toBe(false);
});

test('goes to the nearest node when told to', () => {
  expect(new Kerbs(street, 'node').nearest(40, 30, 30)).toEqual({ node: 0, x: 0, y: 0, metres: 50 });
});

test('does not cut the road to a stop-only node', () => {
  expect(new Kerbs({ ...street, stopOnly: [2] }).nearest(160, 0).node).toBe(2);
});

test('carries forbidden turns over to the pieces, and forbids turning about at a cut', () => {
  const row = mapOf(inARow(4), bothWays([0, 1], [1, 2], [2, 3]));
  const kerbs = new Kerbs({ ...row, forbidden: [[0, 2, 4]] });
  [50, 150, 250].forEach((x) => kerbs.nearest(x, 0));
  const { forbidden, edges } = kerbs.map();
  const nodesOf = (ban) => [edges.from[ban[0]], ...ban.map((edge) => edges.to[edge])].join(' ');
  expect(forbidden.map(nodesOf)).toEqual(['4 1 5 2 6', '0 4 0', '1 4 1', '1 5 1', '2 5 2', '2 6 2', '3 6 3']);
});

test("finds a link's end and a place along it, also once it is cut", () => {
  const kerbs = new Kerbs({ ...street, edges: { ...street.edges, id: ['a', '-a', 'b', '-b'] } });
  expect(kerbs.along(1, 0.25)).toMatchObject({ node: 3, x: 75 });
  const again = new Kerbs(kerbs.map());
  expect(['a', '-a', 'c'].map((id) => again.endOfLink(id)?.node)).toEqual([1, 0, undefined]);
});

test('cuts evenly for places that come later', () => {
  const kerbs = new Kerbs(street);
  kerbs.cutEvenly();
  expect(new Kerbs(kerbs.map()).nearestExisting(132.6, 0)).toMatchObject({ x: 132, metres: 0.6 });
});

test('finds the nearest point of any street, and changes no distance between the old nodes', () => {
  const points = fc.array(fc.tuple(fc.integer({ min: -50, max: 900 }), fc.integer({ min: -50, max: 900 })));
  fc.assert(
    fc.property(towns, points, (town, places) => {
      const [kerbs, finder] = [new Kerbs(town), createNodeFinder(town)];
      for (const [x, y] of town.edges.from.length > 0 ? places : [])
        expect(kerbs.nearest(x, y).metres - finder.metresToRoad(x, y)).toBeLessThanOrEqual(5.01);
      const cut = kerbs.map();
      expect(flawOfMap(cut)).toBeUndefined();
      expect(largestConnectedPart(cut).droppedNodes).toBe(0);
      const [before, after] = [createRoads(town), createRoads(cut)];
      town.nodes.id.forEach((_, node) => expect(after.metres(0, node)).toBe(before.metres(0, node)));
    }),
    { numRuns: 40 },
  );
});
