import type { Passenger, RoadMap, Settings, Shuttle } from '@shuttles/core';
import { mapSecondsBetween } from '@shuttles/core/internal';

export interface Pose {
  /** In the map's plane. */
  readonly x: number;
  readonly y: number;
  /** Radians anticlockwise from east, or null for a shuttle with no drive. */
  readonly heading: number | null;
}

const pointOf = ({ nodes }: RoadMap, node: number | undefined): number[] => [
  nodes.x[node ?? -1] ?? NaN,
  nodes.y[node ?? -1] ?? NaN,
];

/** The line of an edge from end to end, as x, y, x, y… */
export const edgeLine = (map: RoadMap, edge: number): number[] =>
  pointOf(map, map.edges.from[edge]).concat(map.edges.bends[edge] ?? [], pointOf(map, map.edges.to[edge]));

function pointAlong(line: readonly number[], share: number): Pose {
  const lengthAt = (at: number): number => Math.hypot(line[at + 2]! - line[at]!, line[at + 3]! - line[at + 1]!);
  let left = 0;
  for (let at = 0; at + 3 < line.length; at += 2) left += lengthAt(at);
  left *= share;
  let at = 0;
  for (; at + 5 < line.length && left > lengthAt(at); at += 2) left -= lengthAt(at);
  const part = Math.min(1, left / lengthAt(at) || 0);
  const [east, north] = [line[at + 2]! - line[at]!, line[at + 3]! - line[at + 1]!];
  return { x: line[at]! + east * part, y: line[at + 1]! + north * part, heading: Math.atan2(north, east) };
}

/** Each edge takes its share of the drive's time, so a recorded drive that was slower than the map still arrives on time. */
function alongEdges(map: RoadMap, edges: readonly number[], share: number): Pose {
  const secondsAt = (at: number): number => map.edges.seconds[edges[at]!] ?? 0;
  let left = 0;
  for (let at = 0; at < edges.length; at++) left += secondsAt(at);
  left *= share;
  let at = 0;
  for (; at + 1 < edges.length && left > secondsAt(at); at++) left -= secondsAt(at);
  return pointAlong(edgeLine(map, edges[at]!), Math.min(1, left / secondsAt(at) || 0));
}

const alongWay = (map: RoadMap, from: number, to: number, edges: readonly number[], share: number): Pose =>
  edges.length > 0 ? alongEdges(map, edges, share) : pointAlong([...pointOf(map, from), ...pointOf(map, to)], share);

/**
 * Where a shuttle is at a time between its events. NaN where the log names a place that the map lacks.
 * Give the run's settings, or it drives at one pace through a change of `speedByTime`.
 */
export function poseAt(
  map: RoadMap,
  { node, drive }: Shuttle,
  time: number,
  settings: Pick<Settings, 'network'> = {},
): Pose {
  if (drive === null) return { x: map.nodes.x[node] ?? NaN, y: map.nodes.y[node] ?? NaN, heading: null };
  const drivenBy = (moment: number): number => mapSecondsBetween(settings, drive.departs, moment);
  const share = time >= drive.arrives ? 1 : Math.max(0, drivenBy(time) / drivenBy(drive.arrives));
  return alongWay(map, node, drive.to, drive.edges, share);
}

/** The same for a recorded ride whose vehicle is not known; undefined for any other passenger. */
export function poseOfRide(map: RoadMap, { request, ride }: Passenger, time: number): Pose | undefined {
  if (ride === undefined) return undefined;
  const share = time >= ride.arrives ? 1 : Math.max(0, (time - ride.departs) / (ride.arrives - ride.departs));
  return alongWay(map, request.origin, request.destination, ride.edges, share);
}

/** Destinations within `degrees` of the line from node `origin` to node `lastStop`. */
export interface Cone {
  readonly origin: number;
  readonly lastStop: number;
  readonly degrees: number;
}

/** Where newcomers must be bound for a shuttle to take them. Only the paper policy has a cone, and only on a trip. */
export function coneOf({ trip, stops }: Shuttle, { policy }: Settings): Cone | undefined {
  const last = stops.at(-1);
  if (policy.name !== 'paper' || trip === null || last === undefined || last.node === trip.origin) return undefined;
  return { origin: trip.origin, lastStop: last.node, degrees: policy.maxAngle };
}
