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
