import { isBetter } from './graph.js';
import type { Hierarchy } from './hierarchy.js';
import { LabelBuilder, labelFrom, labelTo } from './label-builder.js';
import { ENTRY, LabelStore } from './label-store.js';
import { PinnedLabels, type Pin } from './pinned-labels.js';

const BUDGET_BYTES = 480 * 2 ** 20;
/** More than most maps need; the store grows if it is not. */
const ROOMY_LABEL_CELLS = 256 * ENTRY;

/** A distance is the least sum over the hubs that both ends' labels share. */
export class HubLabels {
  private readonly rankOf: Int32Array;
  private readonly store: LabelStore;
  private readonly builder: LabelBuilder;
  private readonly pins: PinnedLabels;

  constructor(
    hierarchy: Hierarchy,
    private readonly budgetBytes = BUDGET_BYTES,
  ) {
    this.rankOf = hierarchy.rankOf;
    const labelCount = 2 * this.rankOf.length;
    // The budget is checked between questions, so the store needs a little room beyond it.
    const budgetCells = Math.ceil((1.1 * budgetBytes) / Int32Array.BYTES_PER_ELEMENT);
    this.store = new LabelStore(labelCount, Math.min(labelCount * ROOMY_LABEL_CELLS, budgetCells));
    this.builder = new LabelBuilder(hierarchy, this.store);
    this.pins = new PinnedLabels(this.store, this.rankOf.length);
  }

  /** Writes the millimetres at `answers[at]`, and the milliseconds after them. */
  measure(from: number, to: number, answers: Float64Array, at: number): void {
    const fromRank = this.rankOf[from];
    const toRank = this.rankOf[to];
    if (fromRank === undefined || toRank === undefined) {
      throw new RangeError(`No path from ${from} to ${to}: the map's nodes are 0 to ${this.rankOf.length - 1}.`);
    }
    const outward = labelFrom(fromRank);
    const inward = labelTo(toRank);
    if (!this.store.has(outward) || !this.store.has(inward)) this.label(fromRank, toRank);
    const pin = this.pins.either(outward, inward);
    this.meet(pin, pin.label === outward ? inward : outward, answers, at);
  }

  private label(...ranks: number[]): void {
    const { store } = this;
    if (store.used * store.cells.BYTES_PER_ELEMENT > this.budgetBytes) {
      this.pins.clear();
      store.clear();
    }
    for (const rank of ranks) if (!store.has(labelFrom(rank))) this.builder.build(rank);
  }

  private meet({ mm, ms }: Pin, label: number, answers: Float64Array, answerAt: number): void {
    const { cells, span } = this.store;
    let bestMm = Number.MAX_VALUE;
    let bestMs = 0;
    for (let at = span[2 * label]!, end = span[2 * label + 1]!; at < end; at += ENTRY) {
      const hubMm = cells[at + 1]!;
      // Hubs come nearest first, so a short trip reads as little in a large city as in a small one.
      if (hubMm > bestMm) break;
      const viaMm = mm[cells[at]!]! + hubMm;
      if (viaMm > bestMm) continue;
      const viaMs = ms[cells[at]!]! + cells[at + 2]!;
      if (!isBetter(viaMm, viaMs, bestMm, bestMs)) continue;
      bestMm = viaMm;
      bestMs = viaMs;
    }
    answers[answerAt] = bestMm;
    answers[answerAt + 1] = bestMs;
  }
}
