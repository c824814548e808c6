import type { HubLabels } from './hub-labels.js';

/** Few enough to stay in the processor's cache. */
const SLOT_BITS = 14;
/** A slot holds the pair's key, its millimetres and its milliseconds. */
const SLOT = 3;

/**
 * The length and time of best paths. A shuttle weighing an offer asks about the same few pairs
 * again and again, so each answer is kept until another pair takes its slot.
 */
export class Distances {
  private readonly slots = new Float64Array(SLOT * 2 ** SLOT_BITS).fill(NaN);

  constructor(private readonly labels: HubLabels) {}

  millimetres(from: number, to: number): number {
    return this.slots[this.slotOf(from, to) + 1]!;
  }

  milliseconds(from: number, to: number): number {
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
