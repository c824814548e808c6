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

/** Each row is made when it is first asked for, by a sweep up the hierarchy and one down it. */
export function pathTableOf(hierarchy: () => Hierarchy, isQuickest: boolean): PathTable {
  const [costAt, tieAt] = isQuickest ? [1, 0] : [0, 1];

  function rowOf(node: number, climbing: Arcs, descending: Arcs): Int32Array {
    const { rankOf, nodeAt } = hierarchy();
    const row = new Int32Array(2 * nodeAt.length).fill(UNREACHED);
    const relax = (from: number, to: number, { cost, tie }: Arcs, arc: number): void => {
      const viaCost = row[2 * from + costAt]! + cost[arc]!;
      const viaTie = row[2 * from + tieAt]! + tie[arc]!;
      if (!isBetter(viaCost, viaTie, row[2 * to + costAt]!, row[2 * to + tieAt]!)) return;
      row[2 * to + costAt] = viaCost;
      row[2 * to + tieAt] = viaTie;
    };
    row[2 * node] = row[2 * node + 1] = 0;
    for (let rank = rankOf[node]!; rank < nodeAt.length; rank++) {
      if (row[2 * nodeAt[rank]!] === UNREACHED) continue;
      for (let arc = climbing.first[rank]!; arc < climbing.first[rank + 1]!; arc++)
        relax(nodeAt[rank]!, nodeAt[climbing.other[arc]!]!, climbing, arc);
    }
    for (let rank = nodeAt.length - 1; rank >= 0; rank--) {
      for (let arc = descending.first[rank]!; arc < descending.first[rank + 1]!; arc++)
        relax(nodeAt[descending.other[arc]!]!, nodeAt[rank]!, descending, arc);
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
