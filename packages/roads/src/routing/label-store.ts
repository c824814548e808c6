/** Numbers to an entry of a label: a hub's rank, then the millimetres and the milliseconds to or from it. */
export const ENTRY = 3;

const MOST_IN_32_BITS = 2 ** 31 - 1;

/** Labels, end to end in one array. Label `l` lies from `span[2l]` up to `span[2l + 1]`. */
export class LabelStore {
  readonly span: Int32Array;
  /** 32-bit, unless the map turns out to have a path too long for that. */
  cells: Int32Array | Float64Array;
  used = 0;

  /** The system commits memory as it is written, so a generous `expectedCells` costs nothing and saves copying. */
  constructor(labelCount: number, expectedCells: number) {
    this.span = new Int32Array(2 * labelCount);
    this.cells = new Int32Array(expectedCells);
  }

  has(label: number): boolean {
    return this.span[2 * label + 1] !== 0;
  }

  /** Stores a label of the given hubs, whose distances are read from `mm` and `ms` by rank. */
  add(label: number, hubs: Int32Array, mm: Float64Array, ms: Float64Array): void {
    const end = this.used + ENTRY * hubs.length;
    if (end > this.cells.length) this.reallocate(Math.ceil(1.5 * end), this.cells instanceof Float64Array);
    for (let nth = 0, at = this.used; at < end; nth++, at += ENTRY) {
      const hub = hubs[nth]!;
      const needsWide = mm[hub]! > MOST_IN_32_BITS || ms[hub]! > MOST_IN_32_BITS;
      if (needsWide && this.cells instanceof Int32Array) this.reallocate(this.cells.length, true, at);
      this.cells[at] = hub;
      this.cells[at + 1] = mm[hub]!;
      this.cells[at + 2] = ms[hub]!;
    }
    this.span[2 * label] = this.used;
    this.span[2 * label + 1] = this.used = end;
  }

  clear(): void {
    this.span.fill(0);
    this.used = 0;
  }

  private reallocate(length: number, wide: boolean, written = this.used): void {
    const cells = wide ? new Float64Array(length) : new Int32Array(length);
    cells.set(this.cells.subarray(0, written));
    this.cells = cells;
  }
}
