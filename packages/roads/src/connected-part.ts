import { metres, type Metres, type RoadMap } from '@shuttles/core';
import { rowsAt } from '@shuttles/core/internal';
import { groupByKey, strongParts } from './adjacency.js';
import { turnGraphOf } from './turn-graph.js';

export interface ConnectedPart {
  readonly map: RoadMap;
  readonly droppedNodes: number;
  /** Directed edges: a two-way street counts twice, here and in `droppedMetres`. */
  readonly droppedEdges: number;
  readonly droppedMetres: Metres;
  /** How many strongly connected parts there were, the kept one included. Forbidden turns do not count here. */
  readonly parts: number;
}

/**
 * Keeps the most nodes that can all reach each other with no forbidden turn, and the edges that can be driven among
 * them; of equal parts, the one with the earliest node. Nodes and edges stay in their order.
 */
export function largestConnectedPart(map: RoadMap): ConnectedPart {
  const { nodes, edges } = map;
  const { count: parts } = strongParts(nodes.id.length, edges.from, edges.to);
  if (parts === 1 && !map.forbidden) return { map, droppedNodes: 0, droppedEdges: 0, droppedMetres: metres(0), parts };

  const { nodeOf, from, to, edge, isDrivable } = turnGraphOf(map);
  const hasNode = new Uint8Array(nodes.id.length);
  const hasEdge = new Uint8Array(edges.from.length);
  nodeOf.forEach((node, vertex) => (hasNode[node]! |= isDrivable[vertex]!));
  edge.forEach((driven, arc) => (hasEdge[driven]! |= isDrivable[from[arc]!]! & isDrivable[to[arc]!]!));
  const droppedLengths = edges.metres.filter((_, index) => !hasEdge[index]);
  const part = partOf(map, hasNode, hasEdge);
  return {
    map: part,
    droppedNodes: nodes.id.length - part.nodes.id.length,
    droppedEdges: droppedLengths.length,
    droppedMetres: metres(droppedLengths.reduce((sum, length) => sum + length, 0)),
    parts,
  };
}

function partOf(map: RoadMap, hasNode: Uint8Array, hasEdge: Uint8Array): RoadMap {
  const { forbidden = [], stopOnly = [], ...rest } = map;
  const [newNode, newEdge] = [renumbered(hasNode), renumbered(hasEdge)];
  const edges = rowsAt(map.edges, rowsWith(hasEdge));
  const keptBans = forbidden.filter((ban) => ban.every((edge) => hasEdge[edge])).map((ban) => ban.map(newEdge));
  const keptStops = stopOnly.filter((node) => hasNode[node]).map(newNode);
  return {
    ...rest,
    nodes: rowsAt(map.nodes, rowsWith(hasNode)),
    edges: { ...edges, from: edges.from.map(newNode), to: edges.to.map(newNode) },
    ...(keptBans.length > 0 && { forbidden: keptBans }),
    ...(keptStops.length > 0 && { stopOnly: keptStops }),
  };
}

const rowsWith = (flags: Uint8Array): number[] => [...flags.keys()].filter((row) => flags[row]);

function renumbered(flags: Uint8Array): (row: number) => number {
  let kept = 0;
  const numbers = Int32Array.from(flags, (flag) => (flag ? kept++ : -1));
  return (row) => numbers[row]!;
}

/** Bends are rounded to centimetres, perhaps after being worked out from opposite ends. */
const SAME_POINT_METRES = 0.05;

const isReverseOf = (one: readonly number[], other: readonly number[]): boolean =>
  one.length === other.length &&
  one.every((value, at) => Math.abs(value - other[other.length - 2 - at + 2 * (at % 2)]!) < SAME_POINT_METRES);

/** Whether `out`, which starts where `into` ends, is the same road in the other direction. */
export const isWayBack = ({ from, to, bends }: RoadMap['edges'], into: number, out: number): boolean =>
  into !== out && to[out] === from[into] && isReverseOf(bends[into]!, bends[out]!);

/**
 * Forbids turning about where a road merely goes on, from node `firstNode` up, so that no shuttle gets round a ban
 * that way. Junctions and dead ends are left alone, and so is a map with no forbidden turn.
 */
export function banTurningAbout(map: RoadMap, firstNode = 0): RoadMap {
  const { nodes, edges, forbidden } = map;
  if (forbidden === undefined) return map;
  const [entering, leaving] = [groupByKey(edges.to, nodes.id.length), groupByKey(edges.from, nodes.id.length)];
  const keyOf = (first: number, second: number): number => first * edges.from.length + second;
  const known = new Set(forbidden.filter(({ length }) => length === 2).map((ban) => keyOf(ban[0]!, ban[1]!)));

  const added: number[][] = [];
  for (let node = firstNode; node < nodes.id.length; node++) {
    const waysIn = [...entering.items.subarray(entering.first[node], entering.first[node + 1])];
    const waysOut = [...leaving.items.subarray(leaving.first[node], leaving.first[node + 1])];
    if (waysIn.length > 2 || waysOut.length !== 2) continue;
    // Two roads meet here if every way in is one of the ways out, reversed.
    const turns = waysIn.map((into) => [into, ...waysOut.filter((out) => isWayBack(edges, into, out))] as const);
    if (turns.every(({ length }) => length === 2))
      added.push(...turns.filter(([into, out]) => !known.has(keyOf(into, out!))).map((turn) => [...turn]));
  }
  return added.length === 0 ? map : { ...map, forbidden: [...forbidden, ...added] };
}

/** The largest connected part, with no turning about in mid-street. A street that is cut short becomes a dead end. */
export function drivablePart(whole: RoadMap): ConnectedPart {
  const part = largestConnectedPart(whole);
  const banned = banTurningAbout(part.map);
  if (banned === part.map) return part;
  const rest = drivablePart(banned);
  return {
    map: rest.map,
    droppedNodes: part.droppedNodes + rest.droppedNodes,
    droppedEdges: part.droppedEdges + rest.droppedEdges,
    droppedMetres: metres(part.droppedMetres + rest.droppedMetres),
    parts: part.parts,
  };
}
