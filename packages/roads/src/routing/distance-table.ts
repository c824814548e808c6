import type { Distances } from './distances.js';
import { isBetter, type Arcs, type Graph } from './graph.js';
import type { Hierarchy } from './hierarchy.js';

const MOST_NODES = 2_500;
const UNREACHED = 2 ** 30 - 1;

/** Whether the table would be small, and every path's length and time would fit its cells. */
export function fitsTable({ nodeCount, mm, ms }: Graph): boolean {
  const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);
  return nodeCount <= MOST_NODES && total(mm) < UNREACHED && total(ms) < UNREACHED;
}

/**
 * For small maps: a row of distances from each node, and a row of distances to each, filled when first read.
 * Holding both doubles the memory, but a burst of questions with either end fixed then stays in one row.
 */
export class DistanceTable implements Distances {
  private readonly nodeCount: number;
  private readonly rankOf: Int32Array;
  /** Rows from nodes, then rows to nodes. A row holds a length and a time for each rank. */
  private readonly cells: Int32Array;
  /** Where each row starts, or 0 until it is filled. */
  private readonly rowStart: Int32Array;
  private readonly lastAsked: Float64Array;
  private asked = 0;
  private used = 2;

  constructor(private readonly hierarchy: Hierarchy) {
    this.rankOf = hierarchy.rankOf;
    this.nodeCount = this.rankOf.length;
    this.cells = new Int32Array(this.used + 4 * this.nodeCount ** 2);
    this.rowStart = new Int32Array(2 * this.nodeCount);
    this.lastAsked = new Float64Array(2 * this.nodeCount);
  }

  millimetres(from: number, to: number): number {
    return this.cells[this.cellOf(from, to)]!;
  }

  milliseconds(from: number, to: number): number {
    return this.cells[this.cellOf(from, to) + 1]!;
  }

  private cellOf(from: number, to: number): number {
    const { lastAsked } = this;
    const toRow = this.nodeCount + to;
    const fromIsFixed = lastAsked[from]! > lastAsked[toRow]!;
    const row = fromIsFixed ? from : toRow;
    lastAsked[from] = lastAsked[toRow] = ++this.asked;
    lastAsked[row] = this.asked + 0.5;
    return (this.rowStart[row] || this.fill(row)) + 2 * this.rankOf[fromIsFixed ? to : from]!;
  }

  private fill(row: number): number {
    const { nodeCount, used: start } = this;
    const { up, down } = this.hierarchy;
    const cells = this.cells.subarray(start, (this.used += 2 * nodeCount)).fill(UNREACHED);
    climb(cells, this.rankOf[row % nodeCount]!, row < nodeCount ? up : down);
    descend(cells, row < nodeCount ? down : up);
    return (this.rowStart[row] = start);
  }
}

function climb(row: Int32Array, origin: number, { first, other, mm, ms }: Arcs): void {
  row[2 * origin] = row[2 * origin + 1] = 0;
  for (let rank = origin; 2 * rank < row.length; rank++) {
    if (row[2 * rank] === UNREACHED) continue;
    for (let arc = first[rank]!; arc < first[rank + 1]!; arc++) extend(row, rank, other[arc]!, mm[arc]!, ms[arc]!);
  }
}

function descend(row: Int32Array, { first, other, mm, ms }: Arcs): void {
  for (let rank = row.length / 2 - 1; rank >= 0; rank--) {
    for (let arc = first[rank]!; arc < first[rank + 1]!; arc++) extend(row, other[arc]!, rank, mm[arc]!, ms[arc]!);
  }
}

function extend(row: Int32Array, known: number, next: number, arcMm: number, arcMs: number): void {
  const mm = row[2 * known]! + arcMm;
  const ms = row[2 * known + 1]! + arcMs;
  if (!isBetter(mm, ms, row[2 * next]!, row[2 * next + 1]!)) return;
  row[2 * next] = mm;
  row[2 * next + 1] = ms;
}
