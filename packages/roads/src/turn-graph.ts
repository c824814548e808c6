import type { RoadMap } from '@shuttles/core';
import { groupByKey, strongParts } from './adjacency.js';

const NO_BAN_PENDING = 0;

/**
 * Follows a drive edge by edge, and knows which forbidden sequences it has begun (Aho and Corasick's automaton).
 * A state is the longest run of latest edges that begins one.
 */
class BanMatcher {
  readonly lastEdge = [-1];
  /** The state completes a forbidden sequence. */
  readonly isBanned = [false];
  private readonly before = [NO_BAN_PENDING];
  /** The state of the same edges without the earliest that matter. */
  private readonly shorter = [NO_BAN_PENDING];
  private readonly afterFirstEdge: Int32Array;
  private readonly afterLaterEdge = new Map<number, number>();

  constructor({ edges, forbidden = [] }: RoadMap) {
    this.afterFirstEdge = new Int32Array(edges.from.length);
    // Short states come first, since longer ones refer to them.
    let open = forbidden.map((sequence) => ({ sequence, state: NO_BAN_PENDING }));
    for (let depth = 0; open.length > 0; depth++) {
      for (const ban of open) {
        ban.state = this.extend(ban.state, ban.sequence[depth]!);
        if (ban.sequence.length === depth + 1) this.isBanned[ban.state] = true;
      }
      open = open.filter(({ sequence }) => sequence.length > depth + 1);
    }
  }

  after(state: number, edge: number): number {
    for (; state !== NO_BAN_PENDING; state = this.shorter[state]!) {
      const next = this.afterLaterEdge.get(this.keyOf(state, edge));
      if (next !== undefined) return next;
    }
    return this.afterFirstEdge[edge] ?? NO_BAN_PENDING;
  }

  edgesOf(state: number): number[] {
    const edges: number[] = [];
    for (; state !== NO_BAN_PENDING; state = this.before[state]!) edges.unshift(this.lastEdge[state]!);
    return edges;
  }

  private keyOf(state: number, edge: number): number {
    return state * this.afterFirstEdge.length + edge;
  }

  private extend(state: number, edge: number): number {
    const isFirst = state === NO_BAN_PENDING;
    const known = isFirst ? this.afterFirstEdge[edge] : this.afterLaterEdge.get(this.keyOf(state, edge));
    if (known) return known;
    const shorter = isFirst ? NO_BAN_PENDING : this.after(this.shorter[state]!, edge);
    const added = this.lastEdge.push(edge) - 1;
    this.before.push(state);
    this.shorter.push(shorter);
    this.isBanned.push(this.isBanned[shorter]!);
    if (isFirst) this.afterFirstEdge[edge] = added;
    else this.afterLaterEdge.set(this.keyOf(state, edge), added);
    return added;
  }
}

/**
 * The map as a graph in which every path is a legal drive. Its vertices are the nodes, as reached with no ban
 * pending, and then the matcher's states. Arcs leave each vertex in the order of the map's edges.
 */
export interface TurnGraph {
  readonly matcher: BanMatcher;
  readonly nodeOf: Int32Array;
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly edge: readonly number[];
  /** 1 for the vertices of the strongly connected part that has the most nodes; of equal parts, the earliest node's. */
  readonly isDrivable: Uint8Array;
}

export function turnGraphOf(map: RoadMap): TurnGraph {
  const { edges } = map;
  const nodeCount = map.nodes.id.length;
  const matcher = new BanMatcher(map);
  const nodeOf = new Int32Array(nodeCount + matcher.lastEdge.length - 1).map((_, vertex) =>
    vertex < nodeCount ? vertex : edges.to[matcher.lastEdge[vertex - nodeCount + 1]!]!,
  );
  const leaving = groupByKey(edges.from, nodeCount);
  const arcs = { from: [] as number[], to: [] as number[], edge: [] as number[] };
  nodeOf.forEach((node, vertex) => {
    const state = Math.max(NO_BAN_PENDING, vertex - nodeCount + 1);
    if (matcher.isBanned[state]) return;
    for (let at = leaving.first[node]!; at < leaving.first[node + 1]!; at++) {
      const edge = leaving.items[at]!;
      const next = matcher.after(state, edge);
      if (matcher.isBanned[next]) continue;
      arcs.from.push(vertex);
      arcs.to.push(next === NO_BAN_PENDING ? edges.to[edge]! : nodeCount + next - 1);
      arcs.edge.push(edge);
    }
  });

  const { count, partOf } = strongParts(nodeOf.length, arcs.from, arcs.to);
  const byNode = groupByKey(nodeOf, nodeCount).items;
  const nodesIn = new Int32Array(count);
  const lastCounted = new Int32Array(count).fill(-1);
  for (const vertex of byNode) {
    const part = partOf[vertex]!;
    if (lastCounted[part] !== nodeOf[vertex]) nodesIn[part]!++;
    lastCounted[part] = nodeOf[vertex]!;
  }
  const largest = byNode.reduce(
    (best, vertex) => (nodesIn[partOf[vertex]!]! > nodesIn[best]! ? partOf[vertex]! : best),
    partOf[0] ?? 0,
  );
  return { matcher, nodeOf, ...arcs, isDrivable: Uint8Array.from(partOf, (part) => Number(part === largest)) };
}
