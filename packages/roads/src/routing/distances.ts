import { isBetter } from './graph.js';
import type { Hierarchy } from './hierarchy.js';
import { ENTRY, LabelBuilder, labelFrom, LabelStore, labelTo } from './hub-labels.js';

/** Few enough to stay in the processor's cache. */
const SLOT_BITS = 14;
/** A slot holds the pair's key, its cost and its tie-breaker. */
const SLOT = 3;

/**
 * The costs of best paths. A shuttle weighing an offer asks about the same few pairs
 * again and again, so each answer is kept until another pair takes its slot.
 */
export class Distances {
  private readonly slots = new Float64Array(SLOT * 2 ** SLOT_BITS).fill(NaN);

  constructor(private readonly labels: HubLabels) {}

  cost(from: number, to: number): number {
    return this.slots[this.slotOf(from, to) + 1]!;
  }

  tie(from: number, to: number): number {
    return this.slots[this.slotOf(from, to) + 2]!;
  }

  private slotOf(from: number, to: number): number {
    const at = SLOT * ((Math.imul(from, 0x9e3779b1) + Math.imul(to, 0x85ebca6b)) >>> (32 - SLOT_BITS));
    const key = from * 2 ** 26 + to;
    if (this.slots[at] !== key) {
      this.labels.measure(from, to, this.slots, at + 1);
      this.slots[at] = key;
    }
    return at;
  }
}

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

  /** Writes the cost at `answers[at]`, and the tie-breaker after it. */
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

  private meet({ cost, tie }: Pin, label: number, answers: Float64Array, answerAt: number): void {
    const { cells, span } = this.store;
    let bestCost = Number.MAX_VALUE;
    let bestTie = 0;
    for (let at = span[2 * label]!, end = span[2 * label + 1]!; at < end; at += ENTRY) {
      const hubCost = cells[at + 1]!;
      // Hubs come nearest first, so a short trip reads as little in a large city as in a small one.
      if (hubCost > bestCost) break;
      const viaCost = cost[cells[at]!]! + hubCost;
      if (viaCost > bestCost) continue;
      const viaTie = tie[cells[at]!]! + cells[at + 2]!;
      if (!isBetter(viaCost, viaTie, bestCost, bestTie)) continue;
      bestCost = viaCost;
      bestTie = viaTie;
    }
    answers[answerAt] = bestCost;
    answers[answerAt + 1] = bestTie;
  }
}

/** Enough for both directions of a hail's two ends, and for what else is asked in between. */
const PINS = 8;

/** A label spread out by rank, so that any hub's distance is one read away. */
interface Pin {
  label: number;
  lastUsed: number;
  /** Infinity for a rank that is not one of the label's hubs. */
  readonly cost: Float64Array;
  readonly tie: Float64Array;
}

const NO_LABEL = -1;

/** The few labels that were used most lately, spread out. */
class PinnedLabels {
  private readonly pins: Pin[];
  /** Each label's slot, counted from 1; 0 for none. */
  private readonly slotOf: Uint8Array;
  private clock = 0;

  constructor(
    private readonly store: LabelStore,
    nodeCount: number,
  ) {
    this.slotOf = new Uint8Array(2 * nodeCount);
    this.pins = Array.from({ length: PINS }, () => ({
      label: NO_LABEL,
      lastUsed: 0,
      cost: new Float64Array(nodeCount).fill(Infinity),
      tie: new Float64Array(nodeCount),
    }));
  }

  /** Returns the pin of one of two labels. If neither has one, both get one: either may be the fixed end of a burst. */
  either(one: number, other: number): Pin {
    const oneSlot = this.slotOf[one]!;
    const otherSlot = this.slotOf[other]!;
    if (oneSlot === 0 && otherSlot === 0) {
      this.pin(one);
      return this.pin(other);
    }
    const pin = this.pins[(otherSlot || oneSlot) - 1]!;
    pin.lastUsed = ++this.clock;
    return pin;
  }

  /** Must come before the store is cleared, since pins are wiped by reading their labels. */
  clear(): void {
    for (const pin of this.pins) this.release(pin);
  }

  private pin(label: number): Pin {
    const { pins } = this;
    const { cells, span } = this.store;
    let slot = 0;
    for (let next = 1; next < PINS; next++) if (pins[next]!.lastUsed < pins[slot]!.lastUsed) slot = next;
    const pin = pins[slot]!;
    this.release(pin);
    for (let at = span[2 * label]!, end = span[2 * label + 1]!; at < end; at += ENTRY) {
      pin.cost[cells[at]!] = cells[at + 1]!;
      pin.tie[cells[at]!] = cells[at + 2]!;
    }
    pin.label = label;
    pin.lastUsed = ++this.clock;
    this.slotOf[label] = slot + 1;
    return pin;
  }

  private release(pin: Pin): void {
    const { label, cost } = pin;
    if (label === NO_LABEL) return;
    const { cells, span } = this.store;
    for (let at = span[2 * label]!, end = span[2 * label + 1]!; at < end; at += ENTRY) cost[cells[at]!] = Infinity;
    this.slotOf[label] = 0;
    pin.label = NO_LABEL;
  }
}
