import type { Metres, NodeIndex, Seconds } from './units.js';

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
