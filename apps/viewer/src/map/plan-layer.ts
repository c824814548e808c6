import { seatsTaken, type RoadMap, type Settings, type Shuttle } from '@shuttles/core';
import { coneOf } from '@shuttles/replay/internal';
import type { Brush, MapPoint } from './brush.js';
import { bearing, lineThrough, placeOf, wayLine } from './geometry.js';
import type { DrawnLeg } from './trip-layer.js';

const CONE_REACH = 1.12;

export interface ShuttlePlan {
  readonly shuttle: Shuttle;
  /** The legs completed since its earliest rider boarded. */
  readonly driven: readonly DrawnLeg[];
}

const driveLine = (map: RoadMap, { node, drive }: Shuttle): number[] =>
  drive ? wayLine(map, node, drive.to, drive.edges) : [];

export const linesOfPlan = (map: RoadMap, { driven, shuttle }: ShuttlePlan): (readonly number[])[] => [
  ...driven.map(({ line }) => line),
  driveLine(map, shuttle),
  lineThrough(
    [shuttle.trip?.origin ?? shuttle.node, shuttle.node, ...shuttle.stops.map(({ node }) => node)].map((node) =>
      placeOf(map, node),
    ),
  ),
];

export function drawCone(brush: Brush, map: RoadMap, shuttle: Shuttle, settings: Settings): void {
  const cone = coneOf(shuttle, settings);
  if (cone === undefined) return;
  const { context, camera, palette } = brush;
  const [apex, aim] = [placeOf(map, cone.origin), placeOf(map, cone.lastStop)];
  const axis = bearing(apex, aim);
  // The cone has no end. It is drawn just beyond the shuttle and all its stops.
  const places = [shuttle, ...shuttle.stops].map(({ node }) => placeOf(map, node));
  const reach = Math.max(...places.map(({ x, y }) => Math.hypot(x - apex.x, y - apex.y))) * CONE_REACH;
  const half = (Math.min(180, cone.degrees) * Math.PI) / 180;
  context.beginPath();
  context.moveTo(camera.left(apex.x), camera.top(apex.y));
  context.arc(camera.left(apex.x), camera.top(apex.y), reach * camera.zoom, -axis - half, -axis + half);
  context.closePath();
  brush.fill(palette.accent, 0.09);
  brush.stroke(palette.accent, 1);
  const edge = { x: apex.x + Math.cos(axis + half) * reach * 0.75, y: apex.y + Math.sin(axis + half) * reach * 0.75 };
  brush.tag(edge, `${cone.degrees}° cone`, { fill: palette.surface, ink: palette.accent });
}

/** The log holds no route for a leg until it is driven, so later legs are straight and dotted. */
export function drawPlan(brush: Brush, map: RoadMap, { driven, shuttle }: ShuttlePlan, here: MapPoint): void {
  const { palette } = brush;
  for (const leg of driven) brush.route(leg.line, palette.load(leg.seatsTaken).fill, 3);
  brush.route(driveLine(map, shuttle), palette.load(seatsTaken(shuttle)).fill, 5);
  const stops = shuttle.stops.map(({ node }) => placeOf(map, node));
  const onItsWay = shuttle.drive?.to === shuttle.stops[0]?.node;
  brush.dashed(lineThrough(onItsWay ? stops : [here, ...stops]), palette.ink, 1.8);
  for (const node of [...driven.map((leg) => leg.fromNode), ...(shuttle.trip ? [shuttle.sinceStop.node] : [])]) {
    brush.circle(placeOf(map, node), 3);
    brush.stroke(palette.ink, 3);
    brush.fill(palette.surface);
  }
  for (const [index, stop] of [...stops.entries()].reverse()) {
    brush.tag(stop, String(index + 1), { fill: palette.surface, ink: palette.ink });
  }
}
