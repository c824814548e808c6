import { InputError, nodeIndex, type Approach, type NodeIndex, type RoadMap, type Turns } from '@shuttles/core';
import { groupByKey } from '../adjacency.js';
import { turnGraphOf, type TurnGraph } from '../turn-graph.js';
import { graphOf, isBetter, type Links } from './graph.js';
import { Router } from './router.js';

const NO_ARC = -1;
const DEPENDS = -2;

/** Routes on a map with forbidden turns. */
export interface TurnRouter {
  readonly router: Router;
  readonly turns: Turns;
  /** The vertices at which the best drive between two nodes begins and ends. */
  endsOf(from: NodeIndex, to: NodeIndex): [from: number, to: number];
}

/** Numbers the drivable vertices, and gives the rest -1. Each node's first keeps the node's own number. */
function numbered({ nodeOf, isDrivable }: TurnGraph, { nodes }: RoadMap): Int32Array {
  const hasVertex = new Uint8Array(nodes.id.length);
  let count = nodes.id.length;
  const numbers = nodeOf.map((node, vertex) => {
    if (!isDrivable[vertex]) return -1;
    if (hasVertex[node]) return count++;
    hasVertex[node] = 1;
    return node;
  });
  if (!hasVertex.includes(0)) return numbers;
  throw new InputError({
    place: `node ${nodes.id[hasVertex.indexOf(0)]} of the map`,
    problem: 'It cannot be reached and left without a forbidden turn.',
    remedy: 'Lift a restriction, or keep only the largest connected part.',
  });
}

function drivableLinks(whole: TurnGraph, numbers: Int32Array): Links {
  const nodeOf: number[] = new Array<number>(numbers.reduce((most, number) => Math.max(most, number + 1), 0));
  numbers.forEach((number, vertex) => number >= 0 && (nodeOf[number] = whole.nodeOf[vertex]!));
  const arcs = [...whole.edge.keys()].filter((arc) => numbers[whole.from[arc]!]! >= 0 && numbers[whole.to[arc]!]! >= 0);
  return {
    nodeOf,
    from: arcs.map((arc) => numbers[whole.from[arc]!]!),
    to: arcs.map((arc) => numbers[whole.to[arc]!]!),
    edge: arcs.map((arc) => whole.edge[arc]!),
  };
}

export function turnRouterOf(map: RoadMap, isQuickest: boolean): TurnRouter {
  const nodeCount = map.nodes.id.length;
  const whole = turnGraphOf(map);
  const { matcher } = whole;
  const numbers = numbered(whole, map);
  const links = drivableLinks(whole, numbers);
  const graph = graphOf(map, isQuickest, links);
  const router = new Router(graph, isQuickest);
  const { first, items: vertices } = groupByKey(links.nodeOf, nodeCount);

  const approaches = new Array<Approach>(links.nodeOf.length);
  numbers.forEach((number, vertex) => {
    if (number < 0) return;
    const node = nodeIndex(links.nodeOf[number]!);
    const via = vertex < nodeCount ? undefined : Object.freeze(matcher.edgesOf(vertex - nodeCount + 1));
    approaches[number] = Object.freeze(via ? { node, via } : { node });
  });

  // Most edges lead to one vertex, whatever was driven before.
  const vertexAfter = new Int32Array(map.edges.from.length).fill(NO_ARC);
  graph.edge.forEach((edge, arc) => {
    vertexAfter[edge] =
      vertexAfter[edge] === NO_ARC || vertexAfter[edge] === graph.other[arc] ? graph.other[arc]! : DEPENDS;
  });

  function vertexOf({ node, via }: Approach): number {
    if (via === undefined) return node;
    let state = 0;
    for (let at = 0; at < via.length; at++) state = matcher.after(state, via[at]!);
    return state === 0 ? node : numbers[nodeCount + state - 1]!;
  }

  /** The vertex of a node that is on the best drive from one vertex to another; of equals, the nearest. */
  function bestBetween(from: number, node: number, to?: number, among?: (vertex: number) => boolean): number {
    if (first[node]! + 1 === first[node + 1]) return node;
    const { distances } = router;
    let [best, bestCost, bestTie, nearest] = [node, Infinity, Infinity, Infinity];
    for (let at = first[node]!; at < first[node + 1]!; at++) {
      const vertex = vertices[at]!;
      if (among?.(vertex) === false) continue;
      const away = distances.cost(from, vertex);
      const cost = away + (to === undefined ? 0 : distances.cost(vertex, to));
      const tie = distances.tie(from, vertex) + (to === undefined ? 0 : distances.tie(vertex, to));
      if (!isBetter(cost, tie, bestCost, bestTie) && !(cost === bestCost && tie === bestTie && away < nearest))
        continue;
      [best, bestCost, bestTie, nearest] = [vertex, cost, tie, away];
    }
    return best;
  }

  /** Negative if the drive between the first two vertices is the better, and 0 if they are equal. */
  function compare(from: number, to: number, otherFrom: number, otherTo: number): number {
    const { distances } = router;
    const dearer = distances.cost(from, to) - distances.cost(otherFrom, otherTo);
    return dearer || distances.tie(from, to) - distances.tie(otherFrom, otherTo);
  }

  function endsOf(from: NodeIndex, to: NodeIndex): [number, number] {
    let [start, end] = [from as number, bestBetween(from, to)];
    for (let at = first[from]! + 1; at < first[from + 1]!; at++) {
      const reached = bestBetween(vertices[at]!, to);
      if (compare(vertices[at]!, reached, start, end) < 0) [start, end] = [vertices[at]!, reached];
    }
    return [start, end];
  }

  const turns: Turns = {
    isSame: (one, other) => vertexOf(one) === vertexOf(other),
    after: (from, edge) => {
      const settled = vertexAfter[edge] ?? DEPENDS;
      if (settled >= 0) return approaches[settled]!;
      const vertex = vertexOf(from);
      for (let arc = graph.first[vertex]!; arc < graph.first[vertex + 1]!; arc++) {
        if (graph.edge[arc] === edge) return approaches[graph.other[arc]!]!;
      }
      throw new RangeError(`Edge ${edge} may not be driven from node ${from.node}, as it was reached.`);
    },
    towards: (from, node, next) => approaches[bestBetween(vertexOf(from), node, next && vertexOf(next))]!,
    forRide: (from, origin, destination) => {
      if (first[origin]! + 1 === first[origin + 1]) return approaches[origin]!;
      const [start, end] = endsOf(origin, destination);
      const isDirect = (vertex: number): boolean => compare(vertex, bestBetween(vertex, destination), start, end) === 0;
      return approaches[bestBetween(vertexOf(from), origin, undefined, isDirect)]!;
    },
    metres: (from, to) => router.metres(vertexOf(from), vertexOf(to)),
    seconds: (from, to) => router.seconds(vertexOf(from), vertexOf(to)),
    path: (from, to) => router.path(vertexOf(from), vertexOf(to)),
  };
  return { router, turns: Object.freeze(turns), endsOf };
}
