import { isBetter, type Arcs } from './graph.js';
import type { Hierarchy } from './hierarchy.js';

/** Numbers to an entry of a label: a hub's rank, then the cost and the tie-breaker of the path to or from it. */
export const ENTRY = 3;

const MOST_IN_32_BITS = 2 ** 31 - 1;

/** More than most maps need; the store grows if it is not. */
const ROOMY_LABEL_CELLS = 256 * ENTRY;

/** Each rank has two labels: the hubs that it drives to, and the hubs that it is reached from. */
export const labelFrom = (rank: number): number => 2 * rank;
export const labelTo = (rank: number): number => 2 * rank + 1;

/** The labels of the highest ranks, end to end in one array. Each is built when it is first asked for. */
export class HubLabels {
  readonly lowestRank: number;
  /** Label `l` lies from `span[2l]` up to `span[2l + 1]`. */
  readonly span: Int32Array;
  /** 32-bit, unless the map turns out to have a path too long for that. `startOf` may replace it. */
  cells: Int32Array | Float64Array;
  private used = 0;
  private readonly builder: LabelBuilder;

  constructor(hierarchy: Hierarchy, labelled: number) {
    const nodeCount = hierarchy.rankOf.length;
    this.lowestRank = Math.max(0, nodeCount - labelled);
    this.span = new Int32Array(4 * nodeCount);
    // The system commits memory as it is written, so room to spare costs nothing and saves copying.
    this.cells = new Int32Array(2 * (nodeCount - this.lowestRank) * Math.min(ROOMY_LABEL_CELLS, ENTRY * nodeCount));
    this.builder = new LabelBuilder(hierarchy, this);
  }

  has(label: number): boolean {
    return this.endOf(label) !== 0;
  }

  startOf(label: number): number {
    if (!this.has(label)) this.builder.build(label >> 1);
    return this.span[2 * label]!;
  }

  endOf(label: number): number {
    return this.span[2 * label + 1]!;
  }

  /** Stores a label of the given hubs, whose distances are read from `cost` and `tie` by rank. */
  add(label: number, hubs: Int32Array, cost: Float64Array, tie: Float64Array): void {
    const end = this.used + ENTRY * hubs.length;
    if (end > this.cells.length) this.reallocate(Math.ceil(1.5 * end), this.cells instanceof Float64Array);
    for (let nth = 0, at = this.used; at < end; nth++, at += ENTRY) {
      const hub = hubs[nth]!;
      const needsWide = cost[hub]! > MOST_IN_32_BITS || tie[hub]! > MOST_IN_32_BITS;
      if (needsWide && this.cells instanceof Int32Array) this.reallocate(this.cells.length, true, at);
      this.cells[at] = hub;
      this.cells[at + 1] = cost[hub]!;
      this.cells[at + 2] = tie[hub]!;
    }
    this.span[2 * label] = this.used;
    this.span[2 * label + 1] = this.used = end;
  }

  private reallocate(length: number, wide: boolean, written = this.used): void {
    const cells = wide ? new Float64Array(length) : new Int32Array(length);
    cells.set(this.cells.subarray(0, written));
    this.cells = cells;
  }
}

/**
 * Builds hub labels from the top of the hierarchy down. A node's label lists, nearest first, the nodes that
 * are the highest on its best path to (or from) them. So the highest node of any path is in both its ends' labels.
 */
class LabelBuilder {
  /** By rank, for the label in hand. */
  private readonly cost: Float64Array;
  private readonly tie: Float64Array;
  /** How many of the higher neighbours have the hub in their labels. */
  private readonly votes: Int32Array;
  private readonly candidates: Int32Array;
  private readonly kept: Int32Array;

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly store: HubLabels,
  ) {
    const nodeCount = hierarchy.rankOf.length;
    this.cost = new Float64Array(nodeCount).fill(Infinity);
    this.tie = new Float64Array(nodeCount);
    this.votes = new Int32Array(nodeCount);
    this.candidates = new Int32Array(nodeCount);
    this.kept = new Int32Array(nodeCount);
  }

  /** Builds both labels of a rank, after those of every rank above it that they draw on. */
  build(wanted: number): void {
    const { up, down } = this.hierarchy;
    const pending = [wanted];
    while (pending.length > 0) {
      const rank = pending[pending.length - 1]!;
      const missing = this.unlabelledAbove(rank, up) ?? this.unlabelledAbove(rank, down);
      if (missing === undefined) {
        this.buildOne(rank, 0, up);
        this.buildOne(rank, 1, down);
        pending.pop();
      } else {
        pending.push(missing);
      }
    }
  }

  private unlabelledAbove(rank: number, { first, other }: Arcs): number | undefined {
    for (let arc = first[rank]!; arc < first[rank + 1]!; arc++) {
      if (!this.store.has(labelFrom(other[arc]!))) return other[arc];
    }
    return undefined;
  }

  /** `side` is 0 for the label from the rank, and 1 for the label to it. */
  private buildOne(rank: number, side: number, arcs: Arcs): void {
    const { candidates, kept, votes, cost } = this;
    const neighbourCount = arcs.first[rank + 1]! - arcs.first[rank]!;
    const candidateCount = this.gather(rank, side, arcs);
    let keptCount = 1;
    kept[0] = rank;
    cost[rank] = this.tie[rank] = 0;
    for (let nth = 0; nth < candidateCount; nth++) {
      const hub = candidates[nth]!;
      // Every way out passes a neighbour, so a hub that they all keep needs no test.
      if (votes[hub]! < neighbourCount && this.isOutranked(hub, 1 - side)) continue;
      // Candidates come from sorted labels, so few have far to move.
      let place = keptCount++;
      for (; cost[kept[place - 1]!]! > cost[hub]!; place--) kept[place] = kept[place - 1]!;
      kept[place] = hub;
    }
    this.store.add(2 * rank + side, kept.subarray(0, keptCount), cost, this.tie);
    cost[rank] = Infinity;
    for (let nth = 0; nth < candidateCount; nth++) {
      cost[candidates[nth]!] = Infinity;
      votes[candidates[nth]!] = 0;
    }
  }

  /** Merges the labels of the higher neighbours; returns how many hubs they have between them. */
  private gather(rank: number, side: number, arcs: Arcs): number {
    const { cells, span } = this.store;
    const { candidates, votes, cost, tie } = this;
    let count = 0;
    for (let arc = arcs.first[rank]!; arc < arcs.first[rank + 1]!; arc++) {
      const label = 2 * arcs.other[arc]! + side;
      for (let at = span[2 * label]!, end = span[2 * label + 1]!; at < end; at += ENTRY) {
        const hub = cells[at]!;
        if (votes[hub]!++ === 0) candidates[count++] = hub;
        const hubCost = arcs.cost[arc]! + cells[at + 1]!;
        const hubTie = arcs.tie[arc]! + cells[at + 2]!;
        if (!isBetter(hubCost, hubTie, cost[hub]!, tie[hub]!)) continue;
        cost[hub] = hubCost;
        tie[hub] = hubTie;
      }
    }
    return count;
  }

  /** Whether a path at least as good leads through a higher hub. */
  private isOutranked(hub: number, side: number): boolean {
    const { cells, span } = this.store;
    const { cost, tie } = this;
    const label = 2 * hub + side;
    const hubCost = cost[hub]!;
    for (let at = span[2 * label]! + ENTRY, end = span[2 * label + 1]!; at < end; at += ENTRY) {
      const restCost = cells[at + 1]!;
      if (restCost >= hubCost) break;
      const viaCost = cost[cells[at]!]! + restCost;
      if (viaCost <= hubCost && !isBetter(hubCost, tie[hub]!, viaCost, tie[cells[at]!]! + cells[at + 2]!)) return true;
    }
    return false;
  }
}
