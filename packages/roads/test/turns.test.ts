import type { RoadMap } from '@shuttles/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRoads, randomTown } from '../src/index.js';
import { Kerbs } from '../src/internal.js';
import { withRestrictions } from './maps.js';

const thousandths = (value: number) => Math.round(value * 1000);
const compare = (a: number[], b: number[]) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2];

/** A plain search over edges. Its state is the last edges driven, one fewer than the longest ban has. */
function plainSearch({ edges, forbidden = [], stopOnly = [] }: RoadMap, route: string) {
  const memory = Math.max(2, ...forbidden.map((ban) => ban.length)) - 1;
  const banned = new Set(forbidden.map(String));
  const endsInBan = (drive: number[]) => drive.some((_, start) => banned.has(String(drive.slice(start))));
  const nodeOf = (state: string) => edges.to[Number(state.split(',').at(-1))];
  const known = new Map<string, [edge: number, next: string][]>();
  function movesFrom(state: string) {
    const driven = state.split(',').map(Number);
    const exits = () => [...edges.from.keys()].filter((edge) => edges.from[edge] === nodeOf(state));
    if (!known.has(state)) {
      const legal = exits().filter((edge) => !endsInBan([...driven, edge]));
      known.set(
        state,
        legal.map((edge) => [edge, String([...driven, edge].slice(-memory))]),
      );
    }
    return known.get(state)!;
  }
  /** Stop-only nodes left, and then millimetres and milliseconds, in the order of their weight. */
  function plus([left, first, second]: number[], edge: number) {
    const amounts = [edges.metres[edge], edges.seconds[edge]].map(thousandths);
    if (route === 'quickest') amounts.reverse();
    return [left + Number(stopOnly.includes(edges.from[edge])), first + amounts[0], second + amounts[1]];
  }
  function costsFrom(starts: string[]) {
    const costs = new Map(starts.map((state) => [state, [0, 0, 0]]));
    const open = new Set(starts);
    for (const state of open) {
      open.delete(state);
      for (const [edge, next] of movesFrom(state)) {
        const cost = plus(costs.get(state)!, edge);
        if (costs.has(next) && compare(cost, costs.get(next)!) >= 0) continue;
        costs.set(next, cost);
        open.add(next);
      }
    }
    return costs;
  }
  /** The states that can be reached from this one and lead back to it: from any other, a shuttle would be trapped. */
  function statesAround(start: string) {
    const reached = [...costsFrom([start]).keys()];
    const around = new Set([start]);
    for (let size = 0; size < around.size;) {
      size = around.size;
      for (const state of reached) if (movesFrom(state).some(([, next]) => around.has(next))) around.add(state);
    }
    return [...around];
  }
  const isLegal = (drive: number[]) =>
    drive.every(
      (edge, at) => at === 0 || (edges.from[edge] === edges.to[drive[at - 1]] && !endsInBan(drive.slice(0, at + 1))),
    );
  return { memory, nodeOf, costsFrom, statesAround, isLegal, costOf: (path: number[]) => path.reduce(plus, [0, 0, 0]) };
}

const restrictedTowns = fc
  .record({
    seed: fc.nat(),
    nodes: fc.integer({ min: 3, max: 14 }),
    bans: fc.constantFrom(0, 2, 8, 25),
    stopOnly: fc.constantFrom(0, 0, 2),
    cuts: fc.array(fc.nat(1000), { maxLength: 2 }),
  })
  .map(({ seed, nodes, cuts, ...restrictions }) => {
    const kerbs = new Kerbs(withRestrictions(randomTown(seed, nodes), seed, restrictions));
    const { length } = kerbs.original.edges.from;
    if (length > 0) for (const edge of cuts) kerbs.along(edge % length, 0.4);
    return kerbs.map();
  })
  .filter(({ nodes }) => nodes.id.length > 1);

test.each(['shortest', 'quickest'] as const)('the %s legal routes are those of a plain search over edges', (route) =>
  fc.assert(
    fc.property(restrictedTowns, fc.nat(100), (map, offset) => {
      const roads = createRoads(map, { route });
      const { turns, nodeCount } = roads;
      const search = plainSearch(map, route);
      const figures = (metres: number, seconds: number) =>
        (route === 'quickest' ? [seconds, metres] : [metres, seconds]).map(thousandths);

      // A tour with a stop at one node after another, which leaves the shuttle facing some way.
      const driven: number[] = [];
      let here = turns?.towards(turns.forRide({ node: 0 }, 0, 1), 0) ?? { node: 0 };
      for (let stop = offset; driven.length < search.memory; stop++) {
        const next = turns?.towards(here, stop % nodeCount) ?? { node: stop % nodeCount };
        driven.push(...(turns?.path(here, next) ?? roads.path(here.node, next.node)));
        here = next;
      }
      const facing = String(driven.slice(-search.memory));
      const states = search.statesAround(facing);
      const at = (node: number) => states.filter((state) => search.nodeOf(state) === node);
      const [anyWay, thisWay] = [search.costsFrom(at(here.node)), search.costsFrom([facing])];

      for (let node = 0; node < nodeCount; node++) {
        const best = (costs: Map<string, number[]>) =>
          at(node)
            .map((state) => costs.get(state)!)
            .sort(compare)[0];
        const direct = roads.path(here.node, node);
        expect([search.isLegal(direct), search.costOf(direct)]).toEqual([true, best(anyWay)]);
        expect(figures(roads.metres(here.node, node), roads.seconds(here.node, node))).toEqual(best(anyWay).slice(1));
        if (turns === undefined) continue;
        const end = turns.towards(here, node);
        const onward = turns.path(here, end);
        expect([search.isLegal([...driven, ...onward]), search.costOf(onward)]).toEqual([true, best(thisWay)]);
        expect(figures(turns.metres(here, end), turns.seconds(here, end))).toEqual(best(thisWay).slice(1));
      }
    }),
    { numRuns: 60 },
  ),
);
