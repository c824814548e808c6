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
