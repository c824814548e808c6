import type { PathTable } from '@shuttles/core/internal';
import { isBetter, type Arcs, type Graph } from './graph.js';
import type { Hierarchy } from './hierarchy.js';

/** A whole table then takes at most 144 MB. */
const MOST_NODES = 3000;
/** Twice this still fits in a cell. */
const UNREACHED = 2 ** 30 - 1;

const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

export const fitsATable = ({ nodeCount, cost, tie, toll }: Graph): boolean =>
  nodeCount <= MOST_NODES && toll === Infinity && sumOf(cost) < UNREACHED && sumOf(tie) < UNREACHED;

/** The cost and the tie-breaker of each rank's path, by a sweep up the hierarchy and one down it. */
function pathsByRank(start: number, climbing: Arcs, descending: Arcs): Int32Array {
  const count = climbing.first.length - 1;
  const paths = new Int32Array(2 * count).fill(UNREACHED);
  paths[2 * start] = paths[2 * start + 1] = 0;
  for (let rank = start; rank < count; rank++) {
    if (paths[2 * rank] === UNREACHED) continue;
    for (let arc = climbing.first[rank]!; arc < climbing.first[rank + 1]!; arc++)
      relax(paths, rank, climbing.other[arc]!, climbing.cost[arc]! | 0, climbing.tie[arc]! | 0);
  }
  const { first, other, cost, tie } = descending;
  for (let rank = count - 1; rank >= 0; rank--)
    for (let arc = first[rank]!; arc < first[rank + 1]!; arc++)
      relax(paths, other[arc]!, rank, cost[arc]! | 0, tie[arc]! | 0);
  return paths;
}

function relax(paths: Int32Array, from: number, to: number, cost: number, tie: number): void {
  const viaCost = paths[2 * from]! + cost;
  const viaTie = paths[2 * from + 1]! + tie;
  if (!isBetter(viaCost, viaTie, paths[2 * to]!, paths[2 * to + 1]!)) return;
  paths[2 * to] = viaCost;
  paths[2 * to + 1] = viaTie;
}

/** Each row is made when it is first asked for. */
export function pathTableOf(hierarchy: () => Hierarchy, isQuickest: boolean): PathTable {
  const [costAt, tieAt] = isQuickest ? [1, 0] : [0, 1];

  function rowOf(node: number, climbing: Arcs, descending: Arcs): Int32Array {
    const { rankOf } = hierarchy();
    const byRank = pathsByRank(rankOf[node]!, climbing, descending);
    const row = new Int32Array(byRank.length);
    for (let end = 0; end < rankOf.length; end++) {
      row[2 * end + costAt] = byRank[2 * rankOf[end]!]!;
      row[2 * end + tieAt] = byRank[2 * rankOf[end]! + 1]!;
    }
    return row;
  }

  const rows = new Map<number, Int32Array>();
  function copy(key: number, node: number, climbing: Arcs, descending: Arcs, into: Int32Array): void {
    if (!rows.has(key)) rows.set(key, rowOf(node, climbing, descending));
    into.set(rows.get(key)!);
  }
  return {
    from: (node, into) => copy(2 * node, node, hierarchy().up, hierarchy().down, into),
    to: (node, into) => copy(2 * node + 1, node, hierarchy().down, hierarchy().up, into),
  };
}
