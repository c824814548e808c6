import FlatQueue from 'flatqueue';
import { isBetter } from './graph.js';

const FIRST_ROOM = 4;

/** Each node's arcs in one direction, in shared columns, for a graph that changes while it is contracted. */
export class ArcLists {
  /** Node `n` has the arcs from `start[n]` up to `end[n]`. */
  readonly start: Int32Array;
  readonly end: Int32Array;
  other: Int32Array;
  mm: Float64Array;
  ms: Float64Array;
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
    this.mm = new Float64Array(4 * this.used);
    this.ms = new Float64Array(4 * this.used);
    this.hops = new Int32Array(4 * this.used);
    this.piece = new Int32Array(4 * this.used);
  }

  /** Adds an arc, unless one at least as good already joins the two nodes. */
  offer(node: number, other: number, mm: number, ms: number, hops: number, piece: number): void {
    let arc = this.find(node, other);
    if (arc === this.end[node]) arc = this.append(node);
    else if (!isBetter(mm, ms, this.mm[arc]!, this.ms[arc]!)) return;
    this.other[arc] = other;
    this.mm[arc] = mm;
    this.ms[arc] = ms;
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
    this.mm[to] = this.mm[from]!;
    this.ms[to] = this.ms[from]!;
    this.hops[to] = this.hops[from]!;
    this.piece[to] = this.piece[from]!;
  }

  private grow(length: number): void {
    this.other = startingWith(this.other, new Int32Array(length));
    this.mm = startingWith(this.mm, new Float64Array(length));
    this.ms = startingWith(this.ms, new Float64Array(length));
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
  private readonly mm: Float64Array;
  private readonly ms: Float64Array;
  private readonly reached: Int32Array;
  /** The shortest arc into a node, other than from the node in hand. */
  private readonly shortestWayIn: Float64Array;
  private reachedCount = 0;
  private settled = 0;
  private limitMm = 0;

  constructor(
    private readonly outgoing: ArcLists,
    private readonly incoming: ArcLists,
    private readonly pieces: Pieces,
  ) {
    const nodeCount = outgoing.start.length;
    this.mm = new Float64Array(nodeCount).fill(Infinity);
    this.ms = new Float64Array(nodeCount);
    this.shortestWayIn = new Float64Array(nodeCount);
    this.reached = new Int32Array(nodeCount);
  }

  /** Two numbers for each shortcut: the incoming arc and the outgoing arc that it joins. */
  around(node: number): number[] {
    const { outgoing, incoming } = this;
    const shortcuts: number[] = [];
    const farthestMm = this.noteWaysIn(node);
    for (let into = incoming.start[node]!; into < incoming.end[node]!; into++) {
      this.restartAt(incoming.other[into]!, incoming.mm[into]! + farthestMm);
      for (let out = outgoing.start[node]!; out < outgoing.end[node]!; out++) {
        const mm = incoming.mm[into]! + outgoing.mm[out]!;
        const ms = incoming.ms[into]! + outgoing.ms[out]!;
        const target = outgoing.other[out]!;
        if (!this.findsWayRound(node, target, mm, ms)) shortcuts.push(into, out);
        else if (this.mm[target] === mm && this.ms[target] === ms) this.markWaysOut(incoming.other[into]!);
      }
    }
    return shortcuts;
  }

  /** A way round that is only as good starts with one of these. */
  private markWaysOut(node: number): void {
    const { start, end, piece } = this.outgoing;
    for (let arc = start[node]!; arc < end[node]!; arc++) this.pieces.markTied(piece[arc]!);
  }

  /** Fills in `shortestWayIn` for the nodes that this one leads to; returns the length of its longest arc out. */
  private noteWaysIn(node: number): number {
    const { outgoing, incoming } = this;
    let farthestMm = 0;
    for (let out = outgoing.start[node]!; out < outgoing.end[node]!; out++) {
      const target = outgoing.other[out]!;
      let shortest = Infinity;
      for (let arc = incoming.start[target]!; arc < incoming.end[target]!; arc++) {
        if (incoming.other[arc] !== node && incoming.mm[arc]! < shortest) shortest = incoming.mm[arc]!;
      }
      this.shortestWayIn[target] = shortest;
      farthestMm = Math.max(farthestMm, outgoing.mm[out]!);
    }
    return farthestMm;
  }

  /** Carries the search on only until it has matched the given length and time, or no longer can. */
  private findsWayRound(avoided: number, target: number, mm: number, ms: number): boolean {
    const { queue } = this;
    const lastChanceMm = mm - this.shortestWayIn[target]!;
    while (isBetter(mm, ms, this.mm[target]!, this.ms[target]!)) {
      if (this.settled >= MOST_SETTLED || queue.length === 0 || queue.peekValue()! > lastChanceMm) return false;
      this.settleNext(avoided);
    }
    return true;
  }

  private restartAt(source: number, limitMm: number): void {
    this.limitMm = limitMm;
    this.settled = 0;
    while (this.reachedCount > 0) this.mm[this.reached[--this.reachedCount]!] = Infinity;
    this.queue.clear();
    this.reach(source, 0, 0);
  }

  /** One step of Dijkstra's search. */
  private settleNext(avoided: number): void {
    const { start, end, other, mm, ms } = this.outgoing;
    const queuedMm = this.queue.peekValue()!;
    const node = this.queue.pop()!;
    if (queuedMm > this.mm[node]!) return;
    this.settled++;
    for (let arc = start[node]!, last = end[node]!; arc < last; arc++) {
      const next = other[arc]!;
      const nextMm = queuedMm + mm[arc]!;
      if (nextMm > this.limitMm || nextMm > this.mm[next]! || next === avoided) continue;
      const nextMs = this.ms[node]! + ms[arc]!;
      if (isBetter(nextMm, nextMs, this.mm[next]!, this.ms[next]!)) this.reach(next, nextMm, nextMs);
    }
  }

  private reach(node: number, mm: number, ms: number): void {
    if (this.mm[node] === Infinity) this.reached[this.reachedCount++] = node;
    if (mm < this.mm[node]!) this.queue.push(node, mm);
    this.mm[node] = mm;
    this.ms[node] = ms;
  }
}
