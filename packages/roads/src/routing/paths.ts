import type { Distances } from './distances.js';
import type { Graph } from './graph.js';
import type { Hierarchy } from './hierarchy.js';

/**
 * The edges of the best path. Where paths tie, each step takes the earliest edge in the map that still
 * lies on a best one, so the result owes nothing to how distances are found.
 */
export function tracePath(graph: Graph, distances: Distances, from: number, to: number): number[] {
  const { first, other, mm, ms, edge } = graph;
  const path: number[] = [];
  let mmLeft = distances.millimetres(from, to);
  let msLeft = distances.milliseconds(from, to);
  for (let node = from, previous = from; node !== to;) {
    // One arc must be right and it never turns back, so the last that leads on needs no test.
    let last = first[node + 1]! - 1;
    while (other[last] === previous) last--;
    let arc = first[node]!;
    for (; arc < last; arc++) {
      const next = other[arc]!;
      if (next === previous || distances.millimetres(next, to) !== mmLeft - mm[arc]!) continue;
      if (distances.milliseconds(next, to) === msLeft - ms[arc]!) break;
    }
    path.push(edge[arc]!);
    mmLeft -= mm[arc]!;
    msLeft -= ms[arc]!;
    previous = node;
    node = other[arc]!;
  }
  return path;
}

/**
 * The edges of the best path, or null if another may be as good. It climbs the hierarchy from both ends,
 * so a long path takes far fewer questions than `tracePath` asks.
 */
export function unpackPath(hierarchy: Hierarchy, distances: Distances, from: number, to: number): number[] | null {
  const { rankOf, nodeAt, up, down, pieces } = hierarchy;
  const totalMm = distances.millimetres(from, to);
  const start = { rank: rankOf[from]!, arcs: up, mm: 0, pieces: [] as number[] };
  const end = { rank: rankOf[to]!, arcs: down, mm: 0, pieces: [] as number[] };
  while (start.rank !== end.rank) {
    const lower = start.rank < end.rank ? start : end;
    const { first, other, mm, piece } = lower.arcs;
    const gapMm = totalMm - start.mm - end.mm;
    // Some best path between the two leaves the lower by an arc to a higher rank.
    let taken = -1;
    for (let arc = first[lower.rank]!; arc < first[lower.rank + 1]!; arc++) {
      if (mm[arc]! > gapMm) continue;
      const node = nodeAt[other[arc]!]!;
      const restMm = lower === start ? distances.millimetres(node, to) : distances.millimetres(from, node);
      if (lower.mm + mm[arc]! + restMm !== totalMm) continue;
      if (taken >= 0) return null;
      taken = arc;
    }
    lower.pieces.push(piece[taken]!);
    lower.mm += mm[taken]!;
    lower.rank = other[taken]!;
  }
  return pieces.edgesOf(start.pieces.concat(end.pieces.reverse()));
}
