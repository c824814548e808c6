import type { RoadMap, Walk } from '@shuttles/core';
import { edgeLine } from '@shuttles/replay/internal';
import type { MapPoint } from './brush.js';

export const placeOf = ({ nodes }: RoadMap, node: number): MapPoint => ({
  x: nodes.x[node] ?? NaN,
  y: nodes.y[node] ?? NaN,
});

export const lineThrough = (points: readonly MapPoint[]): number[] => points.flatMap(({ x, y }) => [x, y]);

export const bearing = (from: MapPoint, to: MapPoint): number => Math.atan2(to.y - from.y, to.x - from.x);

/** Along the streets where the edges are known. A recorded drive may name none, and is drawn straight. */
export function wayLine(map: RoadMap, from: number, to: number, edges: readonly number[]): number[] {
  if (edges.length === 0) return lineThrough([placeOf(map, from), placeOf(map, to)]);
  return edges.flatMap((edge, at) => edgeLine(map, edge).slice(at === 0 ? 0 : 2));
}

export const reversed = (line: readonly number[]): number[] =>
  line.map((_, at) => line[line.length - 2 - at + 2 * (at % 2)]!);

/** From a door to a meeting point. People walk an edge in either direction. */
export function walkLine(map: RoadMap, door: number, { edges }: Walk): number[] {
  const { from, to } = map.edges;
  const line = lineThrough([placeOf(map, door)]);
  let node = door;
  for (const edge of edges) {
    const forwards = from[edge] === node;
    line.push(...(forwards ? edgeLine(map, edge) : reversed(edgeLine(map, edge))).slice(2));
    node = (forwards ? to : from)[edge]!;
  }
  return line;
}

const segmentAt = (line: readonly number[], at: number): number =>
  Math.hypot(line[at + 2]! - line[at]!, line[at + 3]! - line[at + 1]!);

/** Of a line of x, y, x, y… */
export function lengthOf(line: readonly number[]): number {
  let length = 0;
  for (let at = 0; at + 3 < line.length; at += 2) length += segmentAt(line, at);
  return length;
}

export function pointAlong(line: readonly number[], metres: number): MapPoint {
  let [at, left] = [0, metres];
  for (; at + 5 < line.length && left > segmentAt(line, at); at += 2) left -= segmentAt(line, at);
  const between = (one: number): number =>
    line[one]! + (line[one + 2]! - line[one]!) * (left / segmentAt(line, at) || 0);
  return { x: between(at), y: between(at + 1) };
}

export const middleOf = (line: readonly number[]): MapPoint => pointAlong(line, lengthOf(line) / 2);
