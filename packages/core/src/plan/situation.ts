import type { Approach, Roads } from '../roads.js';
import type { Settings } from '../settings.js';
import { arrivalAfter } from '../speeds.js';
import type { Drive, Shuttle } from '../state/shuttle.js';
import { metres, seconds, type Metres, type NodeIndex, type Seconds } from '../units.js';

/** The first place where a shuttle can change course: where it stands, or the next node on its drive. */
export interface Position extends Approach {
  readonly time: Seconds;
  /** How much of the drive lies behind it by then. */
  readonly edgeCount: number;
  readonly metres: Metres;
  /** Where speeds change with the time of day: how long that part would take at the map's own. */
  readonly mapSeconds?: Seconds;
}

/** All that a shuttle knows when it decides. */
export interface Situation {
  readonly shuttle: Shuttle;
  readonly now: Seconds;
  readonly position: Position;
  readonly roads: Roads;
  readonly settings: Settings;
}

/** One edge further along the drive; the same position at its end. */
export function nextPosition(position: Position, drive: Drive, roads: Roads): Position {
  const edge = drive.edges[position.edgeCount];
  if (edge === undefined) return position;
  const node = roads.edgeEnd(edge);
  const edgeCount = position.edgeCount + 1;
  const driven = metres(position.metres + roads.edgeMetres(edge));
  const via = roads.turns?.after(position, edge).via;
  if (roads.network?.speedByTime === undefined) {
    const time = seconds(position.time + roads.edgeSeconds(edge));
    return roads.turns ? { node, time, edgeCount, metres: driven, via } : { node, time, edgeCount, metres: driven };
  }
  // Timed from the drive's start, so that rounding cannot build up from edge to edge.
  const mapSeconds = seconds((position.mapSeconds ?? 0) + roads.edgeSeconds(edge));
  return { node, time: arrivalAfter(roads, drive.departs, mapSeconds), edgeCount, metres: driven, via, mapSeconds };
}

const positionOn = ({ node, via }: Approach, time: Seconds, edgeCount: number, metres: Metres): Position =>
  via ? { node, time, edgeCount, metres, via } : { node, time, edgeCount, metres };

export const endOf = ({ to, via }: Drive): Approach => ({ node: to, via });

export function positionAt(shuttle: Shuttle, now: Seconds, roads: Roads): Position {
  const { drive } = shuttle;
  if (drive === null) return positionOn(shuttle, now, 0, metres(0));
  if (drive.arrives <= now) return positionOn(endOf(drive), drive.arrives, drive.edges.length, drive.metres);
  let position = positionOn(shuttle, drive.departs, 0, metres(0));
  do position = nextPosition(position, drive, roads);
  while (position.time < now && position.edgeCount < drive.edges.length);
  return position;
}

/** Straight-line metres from a point to a node. */
export function aerialMetres(roads: Roads, x: number, y: number, node: NodeIndex): Metres {
  return metres(Math.sqrt((roads.x(node) - x) ** 2 + (roads.y(node) - y) ** 2));
}
