import { InputError, type RoadMap } from '@shuttles/core';
import { groupByKey, positionsIn, strongParts } from '../adjacency.js';

/** Directed arcs in whole millimetres and milliseconds. Node `n` has those from `first[n]` up to `first[n + 1]`. */
export interface Arcs {
  readonly first: Int32Array;
  /** The node at each arc's other end. */
  readonly other: Int32Array;
  readonly mm: Float64Array;
  readonly ms: Float64Array;
}

/** A map's edges, grouped by the node they leave and otherwise in the map's order. */
export interface Graph extends Arcs {
  readonly nodeCount: number;
  /** Each arc's position in the map's edge list. */
  readonly edge: Int32Array;
  /** A second number for each node, close to those of its neighbours, for work that must stay in the cache. */
  readonly localNumber: Int32Array;
}

/** The order of paths: by length, then by time. */
export const isBetter = (mm: number, ms: number, thanMm: number, thanMs: number): boolean =>
  mm < thanMm || (mm === thanMm && ms < thanMs);

export function graphOf(map: RoadMap): Graph {
  checkRoutable(map);
  const { nodes, edges } = map;
  const { first, items: edge } = groupByKey(edges.from, nodes.id.length);
  const other = new Int32Array(edge.length);
  const mm = new Float64Array(edge.length);
  const ms = new Float64Array(edge.length);
  for (let arc = 0; arc < edge.length; arc++) {
    other[arc] = edges.to[edge[arc]!]!;
    mm[arc] = Math.round(edges.metres[edge[arc]!]! * 1000);
    ms[arc] = Math.round(edges.seconds[edge[arc]!]! * 1000);
  }
  return { nodeCount: nodes.id.length, first, other, mm, ms, edge, localNumber: positionsIn(zOrder(nodes)) };
}

/** Far beyond any road, and small enough that sums along a path stay exact. */
const MOST_PER_EDGE = 1e9;

/** Searches rely on these promises of a map to end, and to be exact. */
function checkRoutable({ nodes, edges }: RoadMap): void {
  const faulty = edges.metres.findIndex(
    (metres, edge) => !(metres >= 0.001 && metres <= MOST_PER_EDGE && edges.seconds[edge]! <= MOST_PER_EDGE),
  );
  if (faulty >= 0) {
    throw new InputError({
      place: `edge ${faulty} of the map`,
      problem: `It is ${edges.metres[faulty]} m long and takes ${edges.seconds[faulty]} s.`,
      remedy: 'Give it a length of at least 1 mm, and a length and a time of at most a billion metres and seconds.',
    });
  }
  const parts = strongParts(nodes.id.length, edges.from, edges.to).count;
  if (parts > 1) {
    throw new InputError({
      problem: `The map is in ${parts} parts that cannot all reach each other.`,
      remedy: 'Join them, or keep only the largest connected part.',
    });
  }
}

const BITS = 7;

/** The nodes along a Z-shaped curve through the plane, so that neighbours on the ground are mostly close in the list. */
function zOrder({ x, y }: RoadMap['nodes']): Int32Array {
  const [columns, rows] = [cellsAlong(x), cellsAlong(y)];
  const keys = columns.map((column, node) => {
    let key = 0;
    for (let bit = BITS - 1; bit >= 0; bit--) key = 4 * key + 2 * ((column >> bit) & 1) + ((rows[node]! >> bit) & 1);
    return key;
  });
  return groupByKey(keys, 4 ** BITS).items;
}

function cellsAlong(values: readonly number[]): Int32Array {
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  return Int32Array.from(values, (value) => ((2 ** BITS - 1) * (value - low)) / (high - low || 1));
}
