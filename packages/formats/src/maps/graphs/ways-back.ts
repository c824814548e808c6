import type { RoadMap } from '@shuttles/core';
import type { Notes } from '../map-report.js';

type Edges = RoadMap['edges'];

const reversedPairs = (xy: readonly number[]): number[] => xy.map((_, i) => xy[xy.length - 2 - i + 2 * (i % 2)]!);

/** Gives each edge that lacks one its way back. A ready-made graph does not say which are roundabouts. */
export function addWaysBack(edges: Edges, nodeCount: number, notes: Notes): void {
  const present = new Set(edges.from.map((from, edge) => from * nodeCount + edges.to[edge]!));
  for (const [edge, from] of [...edges.from].entries()) {
    const to = edges.to[edge]!;
    if (present.has(to * nodeCount + from)) continue;
    edges.from.push(to);
    edges.to.push(from);
    edges.metres.push(edges.metres[edge]!);
    edges.seconds.push(edges.seconds[edge]!);
    edges.bends.push(reversedPairs(edges.bends[edge]!));
    notes.guessed.addedDirections++;
  }
  if (notes.guessed.addedDirections > 0) {
    notes.remarks.push('This map does not mark its roundabouts, so ignoring one-way streets made them two-way too.');
  }
}
