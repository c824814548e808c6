import { ENTRY, type LabelStore } from './label-store.js';

/** Enough for both directions of a hail's two ends, and for what else is asked in between. */
const SLOTS = 8;

/** A label spread out by rank, so that any hub's distance is one read away. */
export interface Pin {
  label: number;
  lastUsed: number;
  /** Infinity for a rank that is not one of the label's hubs. */
  readonly mm: Float64Array;
  readonly ms: Float64Array;
}

const NO_LABEL = -1;

/** The few labels that were used most lately, spread out. */
export class PinnedLabels {
  private readonly pins: Pin[];
  /** Each label's slot, counted from 1; 0 for none. */
  private readonly slotOf: Uint8Array;
  private clock = 0;

  constructor(
    private readonly store: LabelStore,
    nodeCount: number,
  ) {
    this.slotOf = new Uint8Array(2 * nodeCount);
    this.pins = Array.from({ length: SLOTS }, () => ({
      label: NO_LABEL,
      lastUsed: 0,
      mm: new Float64Array(nodeCount).fill(Infinity),
      ms: new Float64Array(nodeCount),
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
    for (let next = 1; next < SLOTS; next++) if (pins[next]!.lastUsed < pins[slot]!.lastUsed) slot = next;
    const pin = pins[slot]!;
    this.release(pin);
    for (let at = span[2 * label]!, end = span[2 * label + 1]!; at < end; at += ENTRY) {
      pin.mm[cells[at]!] = cells[at + 1]!;
      pin.ms[cells[at]!] = cells[at + 2]!;
    }
    pin.label = label;
    pin.lastUsed = ++this.clock;
    this.slotOf[label] = slot + 1;
    return pin;
  }

  private release(pin: Pin): void {
    const { label, mm } = pin;
    if (label === NO_LABEL) return;
    const { cells, span } = this.store;
    for (let at = span[2 * label]!, end = span[2 * label + 1]!; at < end; at += ENTRY) mm[cells[at]!] = Infinity;
    this.slotOf[label] = 0;
    pin.label = NO_LABEL;
  }
}
