import FlatQueue from 'flatqueue';
import { positionsIn } from '../adjacency.js';
import type { Arcs, Graph } from './graph.js';
import { ArcLists, Pieces, ShortcutFinder } from './shortcuts.js';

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
    cost: new Float64Array(count),
    tie: new Float64Array(count),
    piece: new Int32Array(count),
  };
  order.forEach((node, rank) => {
    for (let listed = lists.start[node]!, arc = first[rank]!; listed < lists.end[node]!; listed++, arc++) {
      arcs.other[arc] = rankOf[lists.other[listed]!]!;
      arcs.cost[arc] = lists.cost[listed]!;
      arcs.tie[arc] = lists.tie[listed]!;
      arcs.piece[arc] = lists.piece[listed]!;
    }
  });
  return arcs;
}

const GROWTH_WEIGHT = 5;
/** A node with more ways through it than this is left to the end, by when its neighbours are gone. */
const MOST_PAIRS_TRIED = 10_000;

/**
 * Takes the nodes out of a graph one by one, adding shortcuts so that the rest keep their distances.
 * Nodes go by their local numbers here.
 */
class Contraction {
  /** Once a node is out, its arcs stay as they were: they all join it to nodes that left later. */
  readonly outgoing: ArcLists;
  readonly incoming: ArcLists;
  readonly pieces: Pieces;
  private readonly finder: ShortcutFinder;
  /** The longest chain of removed neighbours under each node. */
  private readonly level: Int32Array;

  constructor({ nodeCount, first, other, cost, tie, edge, localNumber }: Graph) {
    this.outgoing = new ArcLists(nodeCount);
    this.incoming = new ArcLists(nodeCount);
    this.pieces = new Pieces(edge.length);
    this.finder = new ShortcutFinder(this.outgoing, this.incoming, this.pieces);
    this.level = new Int32Array(nodeCount);
    for (let node = 0; node < nodeCount; node++) {
      for (let arc = first[node]!; arc < first[node + 1]!; arc++) {
        if (other[arc] !== node)
          this.join(localNumber[node]!, localNumber[other[arc]!]!, cost[arc]!, tie[arc]!, 1, edge[arc]!);
      }
    }
  }

  /** Removes every node, the least important first, and returns them in that order. */
  removeAll(): Int32Array {
    const order = new Int32Array(this.level.length);
    const queue = new FlatQueue<number>();
    for (let node = 0; node < order.length; node++) {
      const isCrowded = arcsAt(this.outgoing, node) * arcsAt(this.incoming, node) > MOST_PAIRS_TRIED;
      queue.push(node, isCrowded ? Infinity : this.importance(node, this.finder.around(node)));
    }
    for (let removed = 0; removed < order.length;) {
      // A queued importance may be stale, so it is worked out again when its turn comes.
      const node = queue.pop()!;
      const shortcuts = this.finder.around(node);
      const importance = this.importance(node, shortcuts);
      if (importance > (queue.peekValue() ?? Infinity)) {
        queue.push(node, importance);
      } else {
        this.remove(node, shortcuts);
        order[removed++] = node;
      }
    }
    return order;
  }

  /** Low for a node whose removal thins the graph, in a part where little has been removed yet. */
  private importance(node: number, shortcuts: readonly number[]): number {
    const { outgoing, incoming } = this;
    let addedHops = 0;
    for (let at = 0; at < shortcuts.length; at += 2) {
      addedHops += incoming.hops[shortcuts[at]!]! + outgoing.hops[shortcuts[at + 1]!]!;
    }
    const removedArcs = arcsAt(outgoing, node) + arcsAt(incoming, node);
    const removedHops = hopsAt(outgoing, node) + hopsAt(incoming, node);
    const growth = shortcuts.length / 2 / (removedArcs + 1) + addedHops / (removedHops + 1);
    // In whole steps, so that nodes of one step leave in a sweep across the map.
    return Math.floor(this.level[node]! + GROWTH_WEIGHT * growth) + node / this.level.length;
  }

  private remove(node: number, shortcuts: readonly number[]): void {
    const { outgoing, incoming } = this;
    this.detach(node, outgoing, incoming);
    this.detach(node, incoming, outgoing);
    for (let at = 0; at < shortcuts.length; at += 2) {
      const into = shortcuts[at]!;
      const out = shortcuts[at + 1]!;
      const cost = incoming.cost[into]! + outgoing.cost[out]!;
      const tie = incoming.tie[into]! + outgoing.tie[out]!;
      const hops = incoming.hops[into]! + outgoing.hops[out]!;
      const piece = this.pieces.join(incoming.piece[into]!, outgoing.piece[out]!);
      this.join(incoming.other[into]!, outgoing.other[out]!, cost, tie, hops, piece);
    }
  }

  private detach(node: number, own: ArcLists, opposite: ArcLists): void {
    for (let arc = own.start[node]!; arc < own.end[node]!; arc++) {
      const neighbour = own.other[arc]!;
      opposite.remove(neighbour, node);
      this.level[neighbour] = Math.max(this.level[neighbour]!, this.level[node]! + 1);
    }
  }

  private join(from: number, to: number, cost: number, tie: number, hops: number, piece: number): void {
    this.outgoing.offer(from, to, cost, tie, hops, piece);
    this.incoming.offer(to, from, cost, tie, hops, piece);
  }
}

const arcsAt = ({ start, end }: ArcLists, node: number): number => end[node]! - start[node]!;

function hopsAt({ start, end, hops }: ArcLists, node: number): number {
  let sum = 0;
  for (let arc = start[node]!; arc < end[node]!; arc++) sum += hops[arc]!;
  return sum;
}
