import { InputError, type RoadMap } from '@shuttles/core';
import { groupByKey, positionsIn, strongParts } from '../adjacency.js';

/**
 * Directed arcs. Vertex `v` has those from `first[v]` up to `first[v + 1]`. Paths are ordered by their cost, and then
 * by their tie-breaker: one is whole millimetres, and the other whole milliseconds.
 */
export interface Arcs {
  readonly first: Int32Array;
  /** The vertex at each arc's other end. */
  readonly other: Int32Array;
  readonly cost: Float64Array;
  readonly tie: Float64Array;
}

/** What is searched: arcs grouped by the vertex they leave, and otherwise in the order of the map's edges. */
export interface Graph extends Arcs {
  readonly nodeCount: number;
  /** Each arc's position in the map's edge list. */
  readonly edge: Int32Array;
  /** A second number for each vertex, close to those of its neighbours, for work that must stay in the cache. */
  readonly localNumber: Int32Array;
  /**
   * Added to the cost of leaving a stop-only node. It is more than any path's true cost, so a path passes such
   * a node only where there is no other way, and the true cost is the remainder. Infinity if there is none.
   */
  readonly toll: number;
}

/** Vertices, and the edges of the map that join them. With no forbidden turn these are the map's nodes and edges. */
export interface Links {
  readonly nodeOf: ArrayLike<number>;
  readonly from: ArrayLike<number>;
  readonly to: ArrayLike<number>;
  readonly edge: ArrayLike<number>;
}

export const isBetter = (cost: number, tie: number, thanCost: number, thanTie: number): boolean =>
  cost < thanCost || (cost === thanCost && tie < thanTie);

const upTo = (count: number): Int32Array => new Int32Array(count).map((_, index) => index);

const linksOf = ({ nodes, edges }: RoadMap): Links => ({
  nodeOf: upTo(nodes.id.length),
  from: edges.from,
  to: edges.to,
  edge: upTo(edges.from.length),
});

export function graphOf(map: RoadMap, isQuickest = false, links = linksOf(map)): Graph {
  const { nodes, edges, stopOnly = [] } = map;
  const [costs, ties] = isQuickest ? [edges.seconds, edges.metres] : [edges.metres, edges.seconds];
  const { first, items } = groupByKey(links.from, links.nodeOf.length);
  const edge = new Int32Array(items.length);
  const other = new Int32Array(items.length);
  const cost = new Float64Array(items.length);
  const tie = new Float64Array(items.length);
  for (let arc = 0; arc < items.length; arc++) {
    edge[arc] = links.edge[items[arc]!]!;
    other[arc] = links.to[items[arc]!]!;
    cost[arc] = Math.round(costs[edge[arc]!]! * 1000);
    tie[arc] = Math.round(ties[edge[arc]!]! * 1000);
  }
  let toll = Infinity;
  if (stopOnly.length > 0) {
    const tolled = new Set(stopOnly);
    toll = cost.reduce((sum, each) => sum + each, 1);
    edge.forEach((driven, arc) => (cost[arc]! += tolled.has(edges.from[driven]!) ? toll : 0));
  }
  const localNumber = positionsIn(zOrder(nodes, links.nodeOf));
  return { nodeCount: links.nodeOf.length, first, other, cost, tie, edge, localNumber, toll };
}

/** Far beyond any road, and small enough that sums along a path stay exact. */
const MOST_PER_EDGE = 1e9;

/** Searches rely on these promises of a map to end, and to be exact. */
export function checkRoutable({ nodes, edges }: RoadMap, isQuickest: boolean): void {
  const isSound = (amount: number, least: number): boolean => amount >= least && amount <= MOST_PER_EDGE;
  const faulty = edges.metres.findIndex(
    (metres, edge) => !(isSound(metres, 0.001) && isSound(edges.seconds[edge]!, isQuickest ? 0.001 : 0)),
  );
  if (faulty >= 0) {
    throw new InputError({
      place: `edge ${faulty} of the map`,
      problem: `It is ${edges.metres[faulty]} m long and takes ${edges.seconds[faulty]} s.`,
      remedy:
        'Give it a length of at least 1 mm and a time of at least 1 ms, and at most a billion metres and seconds.',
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

/** The vertices along a Z-shaped curve through the plane, so that neighbours on the ground are mostly close in the list. */
function zOrder({ x, y }: RoadMap['nodes'], nodeOf: ArrayLike<number>): Int32Array {
  const [columns, rows] = [cellsAlong(x), cellsAlong(y)];
  const keys = new Int32Array(nodeOf).map((node) => {
    const column = columns[node]!;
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
