import FlatQueue from 'flatqueue';
import type { ArcLists } from './arc-lists.js';
import { isBetter } from './graph.js';
import type { Pieces } from './pieces.js';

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
