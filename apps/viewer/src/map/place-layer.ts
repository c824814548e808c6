import type { RoadMap } from '@shuttles/core';
import type { Zone } from '@shuttles/core/internal';
import { extent, greatest, quantileSorted, sort } from 'd3-array';
import { NORTH, type Brush, type MapPoint } from './brush.js';
import { boundsOf, type BoundingBox } from './camera.js';
import { placeOf } from './geometry.js';
import type { Occupancy } from './street-signs.js';

// What a map may have besides streets: zones, a record's own points, and stops.

/** Pixels to a metre. */
const LEAST_ZOOM_FOR_STOP_NAMES = 0.2;
const UNPLACED_PIXELS = 6;
const MOST_POINTS_DRAWN = 200_000;
/** The share of a record's points, on each side, that may be wrong fixes far from the rest. */
const MOST_STRAYS = 0.005;

interface ZoneShape {
  readonly zone: Zone;
  /** In the map's metres. */
  readonly path: Path2D;
  /** Of its largest part. */
  readonly bounds: BoundingBox;
  readonly middle: MapPoint;
}

export interface PlaceLayer {
  readonly map: RoadMap;
  /** The largest first. */
  readonly zones: readonly ZoneShape[];
}

const areaOf = ({ west, south, east, north }: BoundingBox): number => (east - west) * (north - south);

function shapeOf(zone: Zone, place: MapPoint | undefined): ZoneShape | [] {
  const bounds = greatest(
    zone.rings.flatMap((ring) => boundsOf([ring]) ?? []),
    areaOf,
  );
  if (bounds === undefined) return [];
  const path = new Path2D();
  for (const ring of zone.rings) {
    for (let at = 0; at + 1 < ring.length; at += 2) path[at === 0 ? 'moveTo' : 'lineTo'](ring[at]!, ring[at + 1]!);
    path.closePath();
  }
  const middle = place ?? { x: (bounds.west + bounds.east) / 2, y: (bounds.south + bounds.north) / 2 };
  return { zone, path, bounds, middle };
}

export function placesOf(map: RoadMap): PlaceLayer {
  const ownNodes = map.zones && map.edges.from.length === 0 ? map.nodes.id : [];
  const places = new Map(ownNodes.map((id, node) => [id, placeOf(map, node)]));
  const shapes = (map.zones ?? []).flatMap((zone) => shapeOf(zone, places.get(zone.id)));
  return { map, zones: sort(shapes, ({ bounds }) => -areaOf(bounds)) };
}

function reachOf(values: readonly number[]): [number, number] {
  const sorted = Float64Array.from(values).sort() as unknown as number[];
  const [low = 0, high = 0] = [MOST_STRAYS, 1 - MOST_STRAYS].map((share) => quantileSorted(sorted, share));
  const [least = 0, most = 0] = extent(sorted.filter((value) => Math.abs(2 * value - low - high) <= 2 * (high - low)));
  return [least, most];
}

/** For a map with no streets. */
export function boundsOfPlaces({ nodes, zones = [], unplaced = [] }: RoadMap): BoundingBox {
  const [[west, east], [south, north]] = [reachOf(nodes.x), reachOf(nodes.y)];
  const apart = unplaced.flatMap((node) => [nodes.x[node]!, nodes.y[node]!]);
  return boundsOf([[west, south, east, north], apart, ...zones.flatMap(({ rings }) => rings)])!;
}

/** Runs `use` with the context in the map's metres. */
function inMetres<Result>({ context, camera }: Brush, use: () => Result): Result {
  context.save();
  context.transform(camera.zoom, 0, 0, -camera.zoom, camera.left(0), camera.top(0));
  const result = use();
  context.restore();
  return result;
}

export function drawZones(brush: Brush, zones: readonly ZoneShape[], fill: string, edge: string, opacity = 1): void {
  const { context, camera } = brush;
  inMetres(brush, () => {
    Object.assign(context, { fillStyle: fill, strokeStyle: edge, lineWidth: 1 / camera.zoom });
    context.setLineDash([]);
    for (const { path } of zones) {
      context.globalAlpha = opacity;
      context.fill(path, 'evenodd');
      context.globalAlpha = 1;
      context.stroke(path);
    }
  });
}

/** The smallest zone that holds a point. */
function zoneAt({ context }: Brush, { zones }: PlaceLayer, { x, y }: MapPoint): ZoneShape | undefined {
  context.save();
  context.resetTransform();
  const found = zones.findLast(({ path }) => context.isPointInPath(path, x, y, 'evenodd'));
  context.restore();
  return found;
}

/** With no streets and no zones, the places where rides begin and end are all that shows the city. */
export function drawPoints({ context, camera, palette }: Brush, { map, zones }: PlaceLayer): void {
  const { x, y } = map.nodes;
  if (map.edges.from.length > 0 || zones.length > 0) return;
  const size = Math.min(5, Math.max(1.5, 5 * camera.zoom ** 0.3));
  context.fillStyle = size > 2 ? palette.street : palette.avenue;
  for (let node = 0; node < x.length; node += Math.ceil(x.length / MOST_POINTS_DRAWN)) {
    const [left, top] = [camera.left(x[node]!), camera.top(y[node]!)];
    if (camera.sees(left, top)) context.fillRect(left - size / 2, top - size / 2, size, size);
  }
}

/** Writes level text, a little below its place if `lower` is given, unless it would touch other text. */
function label(brush: Brush, room: Occupancy, { x, y }: MapPoint, text: string, lower = 0): void {
  const { context, camera } = brush;
  const [half, level] = [context.measureText(text).width / 2 / camera.zoom, y - lower / camera.zoom];
  room.write(text, { x: x - half, y: level }, { x: x + half, y: level });
}

/** Stops, places with no position, and the names of those zones that are wide enough for them. */
export function drawPlaceSigns(
  brush: Brush,
  room: Occupancy,
  { map, zones }: PlaceLayer,
  nameOf: (node: number) => string,
): void {
  const { context, camera, palette } = brush;
  for (const node of map.unplaced ?? []) {
    brush.circle(placeOf(map, node), UNPLACED_PIXELS);
    brush.fill(palette.surface);
    brush.stroke(palette.muted, 1.2, [2, 3]);
    label(brush, room, placeOf(map, node), nameOf(node), 16);
  }
  const size = camera.zoom < LEAST_ZOOM_FOR_STOP_NAMES ? 5 : 8;
  for (const { node, name, id } of map.stops ?? []) {
    const place = placeOf(map, node);
    context.beginPath();
    context.roundRect(camera.left(place.x) - size / 2, camera.top(place.y) - size / 2, size, size, 1.5);
    brush.fill(palette.surface);
    brush.stroke(palette.muted, 1.3);
    if (camera.zoom >= LEAST_ZOOM_FOR_STOP_NAMES) label(brush, room, place, name || id, 14);
  }
  for (const { zone, bounds, middle } of zones) {
    const fits = (bounds.east - bounds.west) * camera.zoom > 0.7 * context.measureText(zone.name).width;
    // Below the middle, where its rides begin and end.
    if (fits) label(brush, room, middle, zone.name, Math.min(24, ((bounds.north - bounds.south) * camera.zoom) / 6));
  }
}

/** Names the zone under the pointer. */
export function drawPointedZone(
  brush: Brush,
  places: PlaceLayer,
  point: MapPoint,
  nameOf: (node: number) => string,
): void {
  const { ink, surface, muted } = brush.palette;
  const { nodes, unplaced = [] } = places.map;
  const reach = UNPLACED_PIXELS / brush.camera.zoom;
  const node = unplaced.find((at) => Math.hypot(nodes.x[at]! - point.x, nodes.y[at]! - point.y) <= reach);
  const shape = node === undefined ? zoneAt(brush, places, point) : undefined;
  if (shape) drawZones(brush, [shape], muted, muted, 0.1);
  const name = node === undefined ? shape?.zone.name : nameOf(node);
  if (name !== undefined) brush.tag(point, name, { fill: surface, ink, side: NORTH });
}
