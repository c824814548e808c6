import * as t from 'io-ts';
import { Amount, Count, Finite, nullable } from './units.js';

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
