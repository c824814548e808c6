import type { Metres, NodeIndex, RoadMap, Roads, Seconds } from '@shuttles/core';
import FlatQueue from 'flatqueue';
import { groupByKey } from '../adjacency.js';

interface Tree {
  readonly mm: Float64Array;
  readonly ms: Float64Array;
  readonly lastEdge: Int32Array;
}

export function createRoads({ nodes, edges }: RoadMap): Roads {
  const nodeCount = nodes.id.length;
  const { first, items } = groupByKey(edges.from, nodeCount);
  const trees = new Map<number, Tree>();

  function treeFrom(source: number): Tree {
    const known = trees.get(source);
    if (known) return known;
    const mm = new Float64Array(nodeCount).fill(Infinity);
    const ms = new Float64Array(nodeCount);
    const lastEdge = new Int32Array(nodeCount);
    const queue = new FlatQueue<number>();
    mm[source] = 0;
    queue.push(source, 0);
    while (queue.length > 0) {
      const queuedAt = queue.peekValue()!;
      const node = queue.pop()!;
      if (queuedAt > mm[node]!) continue;
      for (let at = first[node]!; at < first[node + 1]!; at++) {
        const edge = items[at]!;
        const next = edges.to[edge]!;
        const length = mm[node]! + Math.round(edges.metres[edge]! * 1000);
        const time = ms[node]! + Math.round(edges.seconds[edge]! * 1000);
        if (length > mm[next]! || (length === mm[next] && time >= ms[next]!)) continue;
        if (length < mm[next]!) queue.push(next, length);
        [mm[next], ms[next], lastEdge[next]] = [length, time, edge];
      }
    }
    if (trees.size * nodeCount > 1e7) trees.clear();
    trees.set(source, { mm, ms, lastEdge });
    return { mm, ms, lastEdge };
  }

  return {
    nodeCount,
    topSpeed: edges.metres.reduce((top, length, edge) => Math.max(top, length / edges.seconds[edge]!), 0),
    x: (node) => nodes.x[node]!,
    y: (node) => nodes.y[node]!,
    metres: (from, to) => (treeFrom(from).mm[to]! / 1000) as Metres,
    seconds: (from, to) => (treeFrom(from).ms[to]! / 1000) as Seconds,
    path(from, to) {
      const { lastEdge } = treeFrom(from);
      const path: number[] = [];
      for (let node: number = to; node !== from; node = edges.from[lastEdge[node]!]!) path.push(lastEdge[node]!);
      return path.reverse();
    },
    edgeEnd: (edge) => edges.to[edge] as NodeIndex,
    edgeMetres: (edge) => edges.metres[edge] as Metres,
    edgeSeconds: (edge) => edges.seconds[edge] as Seconds,
  };
}
