import type { RoadMap } from '@shuttles/core';

/** The length of road: between each two nodes, that of the direction with more of it. */
export function roadMetres({ nodes, edges: { from, to, metres } }: RoadMap): number {
  // Edges are chained under their lower node.
  const first = new Int32Array(nodes.id.length).fill(-1);
  const next = new Int32Array(from.length);
  for (let edge = 0; edge < from.length; edge++) {
    const lower = from[edge]! < to[edge]! ? from[edge]! : to[edge]!;
    next[edge] = first[lower]!;
    first[lower] = edge;
  }
  const [outward, inward] = [new Float64Array(first.length), new Float64Array(first.length)];
  let total = 0;
  for (let node = 0; node < first.length; node++) {
    for (let edge = first[node]!; edge >= 0; edge = next[edge]!) {
      if (from[edge] === node) outward[to[edge]!]! += metres[edge]!;
      else inward[from[edge]!]! += metres[edge]!;
    }
    for (let edge = first[node]!; edge >= 0; edge = next[edge]!) {
      const other = from[edge]! + to[edge]! - node;
      total += Math.max(outward[other]!, inward[other]!);
      outward[other] = inward[other] = 0;
    }
  }
  return total;
}

function spanOf(values: readonly number[]): number {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    least = Math.min(least, values[i]!);
    most = Math.max(most, values[i]!);
  }
  return most - least;
}

/** Width and height, bends included. */
export function sizeOf({ nodes, edges }: RoadMap): [number, number] {
  const [x, y] = [nodes.x.slice(), nodes.y.slice()];
  edges.bends.forEach((points) => {
    for (let i = 0; i < points.length; i++) (i % 2 === 0 ? x : y).push(points[i]!);
  });
  return [spanOf(x), spanOf(y)];
}
