import type { Metres, Seconds } from '@shuttles/core';
import { Distances } from './distances.js';
import type { Graph } from './graph.js';
import { hierarchyOf, type Hierarchy } from './hierarchy.js';

/**
 * The edges of the best path. Where paths tie, each step takes the earliest edge in the map that still
 * lies on a best one, so the result owes nothing to how distances are found.
 */
export function tracePath(graph: Graph, distances: Distances, from: number, to: number): number[] {
  const { first, other, cost, tie, edge } = graph;
  const path: number[] = [];
  let costLeft = distances.cost(from, to);
  let tieLeft = distances.tie(from, to);
  for (let node = from, previous = from; node !== to;) {
    // One arc must be right and it never turns back, so the last that leads on needs no test.
    let last = first[node + 1]! - 1;
    while (other[last] === previous) last--;
    let arc = first[node]!;
    for (; arc < last; arc++) {
      const next = other[arc]!;
      if (next === previous || distances.cost(next, to) !== costLeft - cost[arc]!) continue;
      if (distances.tie(next, to) === tieLeft - tie[arc]!) break;
    }
    path.push(edge[arc]!);
    costLeft -= cost[arc]!;
    tieLeft -= tie[arc]!;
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
  const totalCost = distances.cost(from, to);
  const start = { rank: rankOf[from]!, arcs: up, cost: 0, pieces: [] as number[] };
  const end = { rank: rankOf[to]!, arcs: down, cost: 0, pieces: [] as number[] };
  while (start.rank !== end.rank) {
    const lower = start.rank < end.rank ? start : end;
    const { first, other, cost, piece } = lower.arcs;
    const gapCost = totalCost - start.cost - end.cost;
    // Some best path between the two leaves the lower by an arc to a higher rank.
    let taken = -1;
    for (let arc = first[lower.rank]!; arc < first[lower.rank + 1]!; arc++) {
      if (cost[arc]! > gapCost) continue;
      const node = nodeAt[other[arc]!]!;
      const restCost = lower === start ? distances.cost(node, to) : distances.cost(from, node);
      if (lower.cost + cost[arc]! + restCost !== totalCost) continue;
      if (taken >= 0) return null;
      taken = arc;
    }
    lower.pieces.push(piece[taken]!);
    lower.cost += cost[taken]!;
    lower.rank = other[taken]!;
  }
  return pieces.edgesOf(start.pieces.concat(end.pieces.reverse()));
}

/** Below this many edges of average cost, tracing a path is as quick as unpacking it. Its edges are the same either way. */
const LONG_PATH_EDGES = 30;

/** Best paths between the vertices of a graph. The first question prepares it. */
export class Router {
  private contracted: Hierarchy | undefined;
  private readonly longPathCost: number;
  private known: Distances | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly isQuickest: boolean,
  ) {
    const total = graph.cost.reduce((sum, cost) => sum + (cost < graph.toll ? cost : cost - graph.toll), 0);
    this.longPathCost = (LONG_PATH_EDGES * total) / graph.cost.length;
  }

  get hierarchy(): Hierarchy {
    return (this.contracted ??= hierarchyOf(this.graph));
  }

  get distances(): Distances {
    return (this.known ??= new Distances(this.hierarchy));
  }

  metres(from: number, to: number): Metres {
    return ((this.isQuickest ? this.distances.tie(from, to) : this.trueCost(from, to)) / 1000) as Metres;
  }

  seconds(from: number, to: number): Seconds {
    return ((this.isQuickest ? this.trueCost(from, to) : this.distances.tie(from, to)) / 1000) as Seconds;
  }

  path(from: number, to: number): number[] {
    const { distances, graph } = this;
    const isLong = this.trueCost(from, to) > this.longPathCost;
    return (isLong ? unpackPath(this.hierarchy, distances, from, to) : null) ?? tracePath(graph, distances, from, to);
  }

  private trueCost(from: number, to: number): number {
    const cost = this.distances.cost(from, to);
    return cost < this.graph.toll ? cost : cost % this.graph.toll;
  }
}
