import type { Graph } from './graph.js';
import type { HubLabels } from './hub-labels.js';

/**
 * The edges of the best path. Where paths tie, each step takes the earliest edge in the map that still
 * lies on a best one, so the result owes nothing to how distances are found.
 */
export function tracePath(graph: Graph, labels: HubLabels, from: number, to: number): number[] {
  const { first, other, mm, ms, edge } = graph;
  const path: number[] = [];
  let mmLeft = labels.millimetres(from, to);
  let msLeft = labels.milliseconds(from, to);
  for (let node = from, previous = from; node !== to;) {
    // One arc must be right and it never turns back, so the last that leads on needs no test.
    let last = first[node + 1]! - 1;
    while (other[last] === previous) last--;
    let arc = first[node]!;
    for (; arc < last; arc++) {
      const next = other[arc]!;
      if (next === previous || labels.millimetres(next, to) !== mmLeft - mm[arc]!) continue;
      if (labels.milliseconds(next, to) === msLeft - ms[arc]!) break;
    }
    path.push(edge[arc]!);
    mmLeft -= mm[arc]!;
    msLeft -= ms[arc]!;
    previous = node;
    node = other[arc]!;
  }
  return path;
}
