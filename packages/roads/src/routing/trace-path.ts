import type { Distances } from './distances.js';
import type { Graph } from './graph.js';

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
