import type { NetworkSettings } from './settings.js';
import type { Metres, NodeIndex, Seconds } from './units.js';

/**
 * What a shuttle may ask of the map. A path is the shortest by length, and among those the quickest; or the reverse,
 * if `network.route` says so. Between two nodes it is that of a shuttle which faces the best way at the start.
 * Times are at the map's own speeds. Answers never depend on what was asked before.
 */
export interface Roads {
  readonly nodeCount: number;
  /** Metres a second on the fastest edge, at the fastest time of day. */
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
  /** How routes are chosen and timed, where that is not the default. */
  readonly network?: NetworkSettings;
  /** On a map with forbidden turns. */
  readonly turns?: Turns;
  /** On a map with nodes that a path passes only where there is no other way. */
  isStopOnly?(node: NodeIndex): boolean;
  /** How many nodes, the last ones, were cut into streets for somebody to board or alight. */
  readonly cutNodes?: number;
}

/** A node, and the way in that limits how a shuttle may leave it. A shuttle, its position and its stops each are one. */
export interface Approach {
  readonly node: NodeIndex;
  /** The last edges driven, if they begin a forbidden sequence. */
  readonly via?: readonly number[] | undefined;
}

/** Paths between approaches. Any number of them, end to end, make a legal drive, and every approach reaches every other. */
export interface Turns {
  isSame(one: Approach, other: Approach): boolean;
  /** One edge further on. */
  after(from: Approach, edge: number): Approach;
  /** How the best drive comes to a node, if it ends there or else goes on to `next`. */
  towards(from: Approach, node: NodeIndex, next?: Approach): Approach;
  /** The nearest approach to `origin` from which the path to `destination` can be driven. */
  forRide(from: Approach, origin: NodeIndex, destination: NodeIndex): Approach;
  metres(from: Approach, to: Approach): Metres;
  seconds(from: Approach, to: Approach): Seconds;
  path(from: Approach, to: Approach): number[];
}

/** Writes out the paths between one node and every other: for each node its millimetres, and then its milliseconds. */
export interface PathTable {
  from(node: NodeIndex, into: Int32Array): void;
  to(node: NodeIndex, into: Int32Array): void;
}

/** Of roads on small maps. It is no member, so that neither a policy nor a changed copy of the roads comes by it. */
export const pathTables = new WeakMap<Roads, PathTable>();

export const isAt = ({ turns }: Roads, one: Approach, other: Approach): boolean =>
  one.node === other.node && (turns === undefined || turns.isSame(one, other));

export const towards = ({ turns }: Roads, from: Approach, node: NodeIndex, next?: Approach): Approach =>
  turns ? turns.towards(from, node, next) : { node };

export const metresBetween = (roads: Roads, from: Approach, to: Approach): Metres =>
  roads.turns ? roads.turns.metres(from, to) : roads.metres(from.node, to.node);

export const secondsBetween = (roads: Roads, from: Approach, to: Approach): Seconds =>
  roads.turns ? roads.turns.seconds(from, to) : roads.seconds(from.node, to.node);

export const pathBetween = (roads: Roads, from: Approach, to: Approach): number[] =>
  roads.turns ? roads.turns.path(from, to) : roads.path(from.node, to.node);

/** The `via` of an event or a state, which is left out where there is none. */
export const viaOf = ({ via }: Pick<Approach, 'via'>): { via: number[] } | undefined =>
  via?.length ? { via: via.slice() } : undefined;

/** Whether calling somewhere on the way can make a drive shorter than the path between its ends. */
export const hasShortcuts = (roads: Roads): boolean =>
  roads.network?.route === 'quickest' || roads.isStopOnly !== undefined;
