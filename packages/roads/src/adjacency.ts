/** Items grouped by key: those of key `k` are `items[first[k]]` up to, but not including, `items[first[k + 1]]`. */
export interface Adjacency {
  readonly first: Int32Array;
  readonly items: Int32Array;
}

/** Groups the positions of `keys` by their value, each group in rising order. */
export function groupByKey(keys: ArrayLike<number>, keyCount: number): Adjacency {
  const first = new Int32Array(keyCount + 1);
  for (let item = 0; item < keys.length; item++) first[keys[item]! + 1]!++;
  for (let key = 0; key < keyCount; key++) first[key + 1]! += first[key]!;
  const next = first.slice();
  const items = new Int32Array(keys.length);
  for (let item = 0; item < keys.length; item++) items[next[keys[item]!]!++] = item;
  return { first, items };
}

/** Where each item stands in an ordering of 0 to n − 1. */
export function positionsIn(order: Int32Array): Int32Array {
  const positions = new Int32Array(order.length);
  for (let position = 0; position < order.length; position++) positions[order[position]!] = position;
  return positions;
}

export interface StrongParts {
  readonly count: number;
  readonly partOf: Int32Array;
}

const NONE = -1;

/** Tarjan's strongly connected components, on an explicit stack so that a long road cannot overflow the call stack. */
export function strongParts(nodeCount: number, from: ArrayLike<number>, to: ArrayLike<number>): StrongParts {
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
