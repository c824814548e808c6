import type { RoadMap } from '@shuttles/core';
import fc from 'fast-check';
import { seededRandom } from '../src/generate/random.js';
import { randomTown } from '../src/index.js';
import { drivablePart } from '../src/internal.js';

type Edge = [from: number, to: number, metres?: number, seconds?: number, bends?: number[]];

export const mapOf = (places: number[][], edges: Edge[]): RoadMap => ({
  format: 1,
  credit: null,
  crs: null,
  nodes: { id: places.map((_, node) => `n${node}`), x: places.map(([x]) => x), y: places.map(([, y]) => y) },
  edges: {
    from: edges.map((edge) => edge[0]),
    to: edges.map((edge) => edge[1]),
    metres: edges.map((edge) => edge[2] ?? 100),
    seconds: edges.map((edge) => edge[3] ?? 10),
    bends: edges.map((edge) => edge[4] ?? []),
  },
});

export const inARow = (count: number) => Array.from({ length: count }, (_, node) => [node * 100, 0]);

export const towns = fc
  .tuple(fc.nat(), fc.integer({ min: 1, max: 60 }))
  .map(([seed, nodes]) => randomTown(seed, nodes));

/** Forbids random drives of two to four edges, and marks random nodes as only for stopping. */
export function withRandomBans(map: RoadMap, seed: number, { bans, stopOnly }): RoadMap {
  const random = seededRandom(seed);
  const edges = [...map.edges.from.keys()];
  const after = (edge: number) => random.pick(edges.filter((next) => map.edges.from[next] === map.edges.to[edge]));
  const forbidden = Array.from({ length: edges.length > 0 ? bans : 0 }, () => {
    const ban = [random.pick(edges)];
    for (let more = random.pick([1, 1, 1, 2, 3]); more > 0; more--) ban.push(after(ban.at(-1)!));
    return ban;
  });
  return {
    ...map,
    ...(forbidden.length > 0 && { forbidden }),
    ...(stopOnly > 0 && { stopOnly: random.shuffled([...map.nodes.id.keys()]).slice(0, stopOnly) }),
  };
}

export const withRestrictions = (map: RoadMap, seed: number, counts): RoadMap =>
  drivablePart(withRandomBans(map, seed, counts)).map;
