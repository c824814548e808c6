import FlatQueue from 'flatqueue';
import { isBetter } from './graph.js';

const FIRST_ROOM = 4;

/** Each node's arcs in one direction, in shared columns, for a graph that changes while it is contracted. */
export class ArcLists {
  /** Node `n` has the arcs from `start[n]` up to `end[n]`. */
  readonly start: Int32Array;
  readonly end: Int32Array;
  other: Int32Array;
  cost: Float64Array;
  tie: Float64Array;
  /** How many of the map's edges each arc stands for. */
  hops: Int32Array;
  /** Which edges those are; see `Pieces`. */
  piece: Int32Array;
  private readonly limit: Int32Array;
  private used: number;

  constructor(nodeCount: number) {
    this.start = new Int32Array(nodeCount).map((_, node) => node * FIRST_ROOM);
    this.end = this.start.slice();
    this.limit = this.start.map((start) => start + FIRST_ROOM);
    this.used = nodeCount * FIRST_ROOM;
    this.other = new Int32Array(4 * this.used);
    this.cost = new Float64Array(4 * this.used);
    this.tie = new Float64Array(4 * this.used);
    this.hops = new Int32Array(4 * this.used);
    this.piece = new Int32Array(4 * this.used);
  }

  /** Adds an arc, unless one at least as good already joins the two nodes. */
  offer(node: number, other: number, cost: number, tie: number, hops: number, piece: number): void {
    let arc = this.find(node, other);
    if (arc === this.end[node]) arc = this.append(node);
    else if (!isBetter(cost, tie, this.cost[arc]!, this.tie[arc]!)) return;
    this.other[arc] = other;
    this.cost[arc] = cost;
    this.tie[arc] = tie;
    this.hops[arc] = hops;
    this.piece[arc] = piece;
  }

  remove(node: number, other: number): void {
    const arc = this.find(node, other);
    this.copy(--this.end[node]!, arc);
  }

  private find(node: number, other: number): number {
    let arc = this.start[node]!;
    while (arc < this.end[node]! && this.other[arc] !== other) arc++;
    return arc;
  }

  private append(node: number): number {
    if (this.end[node] === this.limit[node]) this.moveToMoreRoom(node);
    return this.end[node]!++;
  }

  private moveToMoreRoom(node: number): void {
    const count = this.end[node]! - this.start[node]!;
    if (this.used + 2 * count > this.other.length) this.grow(2 * (this.used + count));
    for (let nth = 0; nth < count; nth++) this.copy(this.start[node]! + nth, this.used + nth);
    this.start[node] = this.used;
    this.end[node] = this.used + count;
    this.limit[node] = this.used += 2 * count;
  }

  private copy(from: number, to: number): void {
    this.other[to] = this.other[from]!;
    this.cost[to] = this.cost[from]!;
    this.tie[to] = this.tie[from]!;
    this.hops[to] = this.hops[from]!;
    this.piece[to] = this.piece[from]!;
  }

  private grow(length: number): void {
    this.other = startingWith(this.other, new Int32Array(length));
    this.cost = startingWith(this.cost, new Float64Array(length));
    this.tie = startingWith(this.tie, new Float64Array(length));
    this.hops = startingWith(this.hops, new Int32Array(length));
    this.piece = startingWith(this.piece, new Int32Array(length));
  }
}

function startingWith<T extends Int32Array | Float64Array>(values: T, larger: T): T {
  larger.set(values);
  return larger;
}

/** What the arcs of a hierarchy are made of. A piece is an edge of the map, by its own number, or two pieces end to end. */
export class Pieces {
  private readonly halves: number[] = [];
  private readonly tied = new Set<number>();

  constructor(private readonly edgeCount: number) {}

  join(first: number, second: number): number {
    return this.edgeCount + this.halves.push(first, second) / 2 - 1;
  }

  /** A path that has this piece may have an equal which the hierarchy has left out. */
  markTied(piece: number): void {
    this.tied.add(piece);
  }

  /** The edges of pieces that follow one another; null if one of them, or any part of one, is tied. */
  edgesOf(pieces: readonly number[]): number[] | null {
    const edges: number[] = [];
    const pending = pieces.toReversed();
    for (let piece = pending.pop(); piece !== undefined; piece = pending.pop()) {
      if (this.tied.has(piece)) return null;
      const at = 2 * (piece - this.edgeCount);
      if (at < 0) edges.push(piece);
      else pending.push(this.halves[at + 1]!, this.halves[at]!);
    }
    return edges;
  }
}

/** Giving up a search early can only add a shortcut that was not needed; it never makes a path wrong. */
const MOST_SETTLED = 200;

/** Finds which paths through a node have no equally good way round it, and so need a shortcut once it is gone. */
export class ShortcutFinder {
  private readonly queue = new FlatQueue<number>();
  private readonly cost: Float64Array;
  private readonly tie: Float64Array;
  private readonly reached: Int32Array;
  /** The cheapest arc into a node, other than from the node in hand. */
  private readonly cheapestWayIn: Float64Array;
  private reachedCount = 0;
  private settled = 0;
  private limitCost = 0;

  constructor(
    private readonly outgoing: ArcLists,
    private readonly incoming: ArcLists,
    private readonly pieces: Pieces,
  ) {
    const nodeCount = outgoing.start.length;
    this.cost = new Float64Array(nodeCount).fill(Infinity);
    this.tie = new Float64Array(nodeCount);
    this.cheapestWayIn = new Float64Array(nodeCount);
    this.reached = new Int32Array(nodeCount);
  }

  /** Two numbers for each shortcut: the incoming arc and the outgoing arc that it joins. */
  around(node: number): number[] {
    const { outgoing, incoming } = this;
    const shortcuts: number[] = [];
    const farthestCost = this.noteWaysIn(node);
    for (let into = incoming.start[node]!; into < incoming.end[node]!; into++) {
      this.restartAt(incoming.other[into]!, incoming.cost[into]! + farthestCost);
      for (let out = outgoing.start[node]!; out < outgoing.end[node]!; out++) {
        const cost = incoming.cost[into]! + outgoing.cost[out]!;
        const tie = incoming.tie[into]! + outgoing.tie[out]!;
        const target = outgoing.other[out]!;
        if (!this.findsWayRound(node, target, cost, tie)) shortcuts.push(into, out);
        else if (this.cost[target] === cost && this.tie[target] === tie) this.markWaysOut(incoming.other[into]!);
      }
    }
    return shortcuts;
  }

  /** A way round that is only as good starts with one of these. */
  private markWaysOut(node: number): void {
    const { start, end, piece } = this.outgoing;
    for (let arc = start[node]!; arc < end[node]!; arc++) this.pieces.markTied(piece[arc]!);
  }

  /** Fills in `cheapestWayIn` for the nodes that this one leads to; returns the cost of its dearest arc out. */
  private noteWaysIn(node: number): number {
    const { outgoing, incoming } = this;
    let farthestCost = 0;
    for (let out = outgoing.start[node]!; out < outgoing.end[node]!; out++) {
      const target = outgoing.other[out]!;
      let shortest = Infinity;
      for (let arc = incoming.start[target]!; arc < incoming.end[target]!; arc++) {
        if (incoming.other[arc] !== node && incoming.cost[arc]! < shortest) shortest = incoming.cost[arc]!;
      }
      this.cheapestWayIn[target] = shortest;
      farthestCost = Math.max(farthestCost, outgoing.cost[out]!);
    }
    return farthestCost;
  }

  /** Carries the search on only until it has matched the given cost, or no longer can. */
  private findsWayRound(avoided: number, target: number, cost: number, tie: number): boolean {
    const { queue } = this;
    const lastChanceCost = cost - this.cheapestWayIn[target]!;
    while (isBetter(cost, tie, this.cost[target]!, this.tie[target]!)) {
      if (this.settled >= MOST_SETTLED || queue.length === 0 || queue.peekValue()! > lastChanceCost) return false;
      this.settleNext(avoided);
    }
    return true;
  }

  private restartAt(source: number, limitCost: number): void {
    this.limitCost = limitCost;
    this.settled = 0;
    while (this.reachedCount > 0) this.cost[this.reached[--this.reachedCount]!] = Infinity;
    this.queue.clear();
    this.reach(source, 0, 0);
  }

  /** One step of Dijkstra's search. */
  private settleNext(avoided: number): void {
    const { start, end, other, cost, tie } = this.outgoing;
    const queuedCost = this.queue.peekValue()!;
    const node = this.queue.pop()!;
    if (queuedCost > this.cost[node]!) return;
    this.settled++;
    for (let arc = start[node]!, last = end[node]!; arc < last; arc++) {
      const next = other[arc]!;
      const nextCost = queuedCost + cost[arc]!;
      if (nextCost > this.limitCost || nextCost > this.cost[next]! || next === avoided) continue;
      const nextTie = this.tie[node]! + tie[arc]!;
      if (isBetter(nextCost, nextTie, this.cost[next]!, this.tie[next]!)) this.reach(next, nextCost, nextTie);
    }
  }

  private reach(node: number, cost: number, tie: number): void {
    if (this.cost[node] === Infinity) this.reached[this.reachedCount++] = node;
    if (cost < this.cost[node]!) this.queue.push(node, cost);
    this.cost[node] = cost;
    this.tie[node] = tie;
  }
}
