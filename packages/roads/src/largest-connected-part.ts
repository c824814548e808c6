import { metres, type Metres, type RoadMap } from '@shuttles/core';
import { strongParts, type StrongParts } from './strong-parts.js';

export interface ConnectedPart {
  readonly map: RoadMap;
  readonly droppedNodes: number;
  /** Directed edges: a two-way street counts twice, here and in `droppedMetres`. */
  readonly droppedEdges: number;
  readonly droppedMetres: Metres;
  /** How many strongly connected parts there were, the kept one included. */
  readonly parts: number;
}

/**
 * Keeps the most nodes that can all reach each other; of equal parts, the one with the earliest node.
 * Nodes and edges stay in their order.
 */
export function largestConnectedPart(map: RoadMap): ConnectedPart {
  const { nodes, edges } = map;
  const parts = strongParts(nodes.id.length, edges.from, edges.to);
  if (parts.count === 1) return { map, droppedNodes: 0, droppedEdges: 0, droppedMetres: metres(0), parts: 1 };
  const largest = largestOf(parts);
  const hasNode = (node: number): boolean => parts.partOf[node] === largest;
  const hasEdge = (edge: number): boolean => hasNode(edges.from[edge]!) && hasNode(edges.to[edge]!);
  const ofNodes = <T>(column: readonly T[]): T[] => column.filter((_, node) => hasNode(node));
  const ofEdges = <T>(column: readonly T[]): T[] => column.filter((_, edge) => hasEdge(edge));

  let keptNodes = 0;
  const newIndex = parts.partOf.map((part) => (part === largest ? keptNodes++ : -1));
  const droppedLengths = edges.metres.filter((_, edge) => !hasEdge(edge));
  return {
    map: {
      ...map,
      nodes: { id: ofNodes(nodes.id), x: ofNodes(nodes.x), y: ofNodes(nodes.y) },
      edges: {
        from: ofEdges(edges.from).map((node) => newIndex[node]!),
        to: ofEdges(edges.to).map((node) => newIndex[node]!),
        metres: ofEdges(edges.metres),
        seconds: ofEdges(edges.seconds),
        bends: ofEdges(edges.bends),
      },
    },
    droppedNodes: nodes.id.length - keptNodes,
    droppedEdges: droppedLengths.length,
    droppedMetres: metres(droppedLengths.reduce((sum, length) => sum + length, 0)),
    parts: parts.count,
  };
}

function largestOf({ count, partOf }: StrongParts): number {
  const sizes = new Int32Array(count);
  for (const part of partOf) sizes[part]!++;
  return partOf.reduce((best, part) => (sizes[part]! > sizes[best]! ? part : best), partOf[0] ?? 0);
}
