import type { RoadMap } from '@shuttles/core';
import { edgeLine } from '@shuttles/replay/internal';
import { quantile } from 'd3-array';
import type { Brush } from './brush.js';
import { boundsOf, type Bounds } from './camera.js';

/** A canvas strokes many short paths much faster than one long one. */
const LINES_IN_A_PATH = 64;

interface StreetLine extends Bounds {
  readonly line: readonly number[];
}

export interface StreetLayer {
  readonly bounds: Bounds;
  readonly minor: readonly StreetLine[];
  /** A map has no road classes, so those faster than most stand out instead. */
  readonly major: readonly StreetLine[];
}

export function streetsOf(map: RoadMap): StreetLayer {
  const { from, to, metres, seconds } = map.edges;
  const speeds = metres.map((length, edge) => length / seconds[edge]!);
  const brisk = (quantile(speeds, 0.5) ?? 0) * 1.15;
  const [minor, major]: [StreetLine[], StreetLine[]] = [[], []];
  const drawn = new Set<string>();
  speeds.forEach((speed, edge) => {
    if (drawn.has(`${to[edge]} ${from[edge]} ${metres[edge]}`)) return;
    drawn.add(`${from[edge]} ${to[edge]} ${metres[edge]}`);
    const line = edgeLine(map, edge);
    const bounds = boundsOf([line]);
    if (bounds) (speed > brisk ? major : minor).push({ line, ...bounds });
  });
  const bounds = boundsOf([...minor, ...major].map(({ line }) => line));
  return { minor, major, bounds: bounds ?? { west: 0, south: 0, east: 0, north: 0 } };
}

function drawLayer(brush: Brush, streets: readonly StreetLine[], colour: string, width: number): void {
  const { west, south, east, north } = brush.camera.bounds;
  let lines = 0;
  brush.context.beginPath();
  for (const street of streets) {
    if (street.east < west || street.west > east || street.north < south || street.south > north) continue;
    brush.trace(street.line);
    if (++lines % LINES_IN_A_PATH > 0) continue;
    brush.stroke(colour, width);
    brush.context.beginPath();
  }
  brush.stroke(colour, width);
}

export function drawStreets(brush: Brush, { minor, major }: StreetLayer): void {
  const { context, camera, palette } = brush;
  const width = Math.min(14, Math.max(0.7, 3.6 * camera.zoom ** 0.55));
  context.fillStyle = palette.land;
  context.fillRect(0, 0, camera.width, camera.height);
  drawLayer(brush, minor, palette.street, width);
  drawLayer(brush, major, palette.avenue, width < 1 ? 1 : width * 1.6);
}
