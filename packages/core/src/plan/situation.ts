import type { Roads } from '../roads.js';
import type { Settings } from '../settings.js';
import type { Drive, Shuttle } from '../state/shuttle.js';
import { metres, seconds, type Metres, type NodeIndex, type Seconds } from '../units.js';

/** The first place where a shuttle can change course: where it stands, or the next node on its drive. */
export interface Position {
  readonly node: NodeIndex;
  readonly time: Seconds;
  /** How much of the drive lies behind it by then. */
  readonly edgeCount: number;
  readonly metres: Metres;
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
  return {
    node: roads.edgeEnd(edge),
    time: seconds(position.time + roads.edgeSeconds(edge)),
    edgeCount: position.edgeCount + 1,
    metres: metres(position.metres + roads.edgeMetres(edge)),
  };
}

export function positionAt({ node, drive }: Shuttle, now: Seconds, roads: Roads): Position {
  if (drive === null) return { node, time: now, edgeCount: 0, metres: metres(0) };
  if (drive.arrives <= now)
    return { node: drive.to, time: drive.arrives, edgeCount: drive.edges.length, metres: drive.metres };
  let position: Position = { node, time: drive.departs, edgeCount: 0, metres: metres(0) };
  do position = nextPosition(position, drive, roads);
  while (position.time < now && position.edgeCount < drive.edges.length);
  return position;
}

/** Straight-line metres from a point to a node. */
export function aerialMetres(roads: Roads, x: number, y: number, node: NodeIndex): Metres {
  return metres(Math.sqrt((roads.x(node) - x) ** 2 + (roads.y(node) - y) ** 2));
}
