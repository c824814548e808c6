import { groupByKey } from './adjacency.js';

export interface StrongParts {
  readonly count: number;
  readonly partOf: Int32Array;
}

const NONE = -1;

/** Tarjan's strongly connected components, on an explicit stack so that a long road cannot overflow the call stack. */
export function strongParts(nodeCount: number, from: readonly number[], to: readonly number[]): StrongParts {
  const { first, items: edges } = groupByKey(from, nodeCount);
  const nextEdge = first.slice();
  const visitOrder = new Int32Array(nodeCount).fill(NONE);
  const earliestReached = new Int32Array(nodeCount);
  const partOf = new Int32Array(nodeCount).fill(NONE);
  const trail: number[] = [];
  const unassigned: number[] = [];
  let visited = 0;
  let count = 0;

  function enter(node: number): void {
    visitOrder[node] = earliestReached[node] = visited++;
    trail.push(node);
    unassigned.push(node);
  }

  function leave(node: number): void {
    trail.pop();
    if (earliestReached[node] === visitOrder[node]) {
      while (partOf[node] === NONE) partOf[unassigned.pop()!] = count;
      count++;
    } else {
      reach(trail[trail.length - 1]!, earliestReached[node]!);
    }
  }

  function reach(node: number, order: number): void {
    earliestReached[node] = Math.min(earliestReached[node]!, order);
  }

  for (let root = 0; root < nodeCount; root++) {
    if (visitOrder[root] === NONE) enter(root);
    while (trail.length > 0) {
      const node = trail[trail.length - 1]!;
      if (nextEdge[node] === first[node + 1]) {
        leave(node);
        continue;
      }
      const next = to[edges[nextEdge[node]!++]!]!;
      if (visitOrder[next] === NONE) enter(next);
      else if (partOf[next] === NONE) reach(node, visitOrder[next]!);
    }
  }
  return { count, partOf };
}
