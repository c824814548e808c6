import * as t from 'io-ts';
import { Amount, Count, Finite, nullable, type Metres, type NodeIndex, type Seconds } from './units.js';

/**
 * The content of network.json: a strongly connected directed graph, in columns.
 * Positions are metres east (x) and north (y) in a plane. Every edge is a whole number
 * of millimetres and of milliseconds, and at least one of each.
 */
export const RoadMap = t.type({
  format: t.literal(1),
  /** Whom to credit wherever the map is shown. */
  credit: nullable(t.string),
  /** The plane as a PROJ string, or null where the map is not tied to the Earth. */
  crs: nullable(t.string),
  nodes: t.type({ id: t.array(t.string), x: t.array(Finite), y: t.array(Finite) }),
  edges: t.type({
    from: t.array(Count),
    to: t.array(Count),
    metres: t.array(Amount),
    seconds: t.array(Amount),
    /** Per edge, the points between its two ends, as x, y, x, y… */
    bends: t.array(t.array(Finite)),
  }),
});
export type RoadMap = t.TypeOf<typeof RoadMap>;

/**
 * What a shuttle may ask of the map. A path is the shortest by length, and among those the
 * quickest, so any part of a path has the length and time of the path between that part's ends.
 * Answers never depend on what was asked before.
 */
export interface Roads {
  readonly nodeCount: number;
  /** Metres a second on the fastest edge. */
  readonly topSpeed: number;
  /** No path is shorter than this times the straight line between its ends. About 1 on a faithful map. */
  readonly leastMetresPerAerialMetre: number;
  x(node: NodeIndex): number;
  y(node: NodeIndex): number;
  metres(from: NodeIndex, to: NodeIndex): Metres;
  seconds(from: NodeIndex, to: NodeIndex): Seconds;
  /** The path's edges, by their position in the map's edge list. */
  path(from: NodeIndex, to: NodeIndex): number[];
  edgeEnd(edge: number): NodeIndex;
  edgeMetres(edge: number): Metres;
  edgeSeconds(edge: number): Seconds;
}
