import { positionsIn } from '../adjacency.js';
import type { ArcLists } from './arc-lists.js';
import { Contraction } from './contraction.js';
import type { Arcs, Graph } from './graph.js';
import type { Pieces } from './pieces.js';

interface Shortcuts extends Arcs {
  readonly piece: Int32Array;
}

/**
 * A contraction hierarchy: between any two nodes, some best path first climbs in rank and then descends.
 * Its arcs name nodes by rank, and each is listed at its lower end.
 */
export interface Hierarchy {
  readonly rankOf: Int32Array;
  /** By rank. */
  readonly nodeAt: Int32Array;
  readonly pieces: Pieces;
  /** Arcs that lead to a higher rank. */
  readonly up: Shortcuts;
  /** Arcs that come from a higher rank. */
  readonly down: Shortcuts;
}

export function hierarchyOf(graph: Graph): Hierarchy {
  const contraction = new Contraction(graph);
  const order = contraction.removeAll();
  const rankOf = positionsIn(order);
  const rankOfNode = graph.localNumber.map((node) => rankOf[node]!);
  return {
    rankOf: rankOfNode,
    nodeAt: positionsIn(rankOfNode),
    pieces: contraction.pieces,
    up: byRank(contraction.outgoing, order, rankOf),
    down: byRank(contraction.incoming, order, rankOf),
  };
}

function byRank(lists: ArcLists, order: Int32Array, rankOf: Int32Array): Shortcuts {
  const first = new Int32Array(order.length + 1);
  order.forEach((node, rank) => (first[rank + 1] = first[rank]! + lists.end[node]! - lists.start[node]!));
  const count = first[order.length]!;
  const arcs = {
    first,
    other: new Int32Array(count),
    mm: new Float64Array(count),
    ms: new Float64Array(count),
    piece: new Int32Array(count),
  };
  order.forEach((node, rank) => {
    for (let listed = lists.start[node]!, arc = first[rank]!; listed < lists.end[node]!; listed++, arc++) {
      arcs.other[arc] = rankOf[lists.other[listed]!]!;
      arcs.mm[arc] = lists.mm[listed]!;
      arcs.ms[arc] = lists.ms[listed]!;
      arcs.piece[arc] = lists.piece[listed]!;
    }
  });
  return arcs;
}
