import type { RoadMap } from '@shuttles/core';
import { median } from 'd3-array';
import type { Brush } from './brush.js';
import type { BoundingBox } from './camera.js';
import { boundsOfPlaces, drawPlaceSigns, drawPoints, drawZones, placesOf, type PlaceLayer } from './place-layer.js';
import { drawStreetSigns, Occupancy } from './street-signs.js';

/** A canvas strokes many short paths much faster than one long one. */
const LINES_IN_A_PATH = 64;
const SPEEDS_SAMPLED = 2000;
/** The two directions of one street may be measured a little apart. */
const LENGTH_SLACK = 0.1;

/** A map's edges, ready to draw. A city has half a million, so they stay in columns. */
export interface StreetLayer {
  readonly map: RoadMap;
  readonly bounds: BoundingBox;
  /** One edge for each street. A map has no road classes, so those faster than most stand out instead. */
  readonly minor: readonly number[];
  readonly major: readonly number[];
  readonly oneWay: Uint8Array;
  /** West, south, east and north of each edge. */
  readonly boxes: Float64Array;
  readonly places: PlaceLayer;
}

/** For each edge, the edge that leads back along the same street, or -1. */
function waysBack({ nodes, edges: { from, to, metres } }: RoadMap): Int32Array {
  const [firstOut, nextOut] = [new Int32Array(nodes.x.length).fill(-1), new Int32Array(from.length)];
  for (let edge = 0; edge < from.length; edge++) {
    nextOut[edge] = firstOut[from[edge]!]!;
    firstOut[from[edge]!] = edge;
  }
  return nextOut.map((_, edge) => {
    for (let back = firstOut[to[edge]!]!; back >= 0; back = nextOut[back]!) {
      const alike = Math.abs(metres[back]! - metres[edge]!) <= LENGTH_SLACK * metres[edge]!;
      if (back !== edge && to[back] === from[edge] && alike) return back;
    }
    return -1;
  });
}

function boxesOf({ nodes: { x, y }, edges: { from, to, bends } }: RoadMap): Float64Array {
  const boxes = new Float64Array(4 * from.length);
  for (let edge = 0, at = 0; edge < from.length; edge++, at += 4) {
    boxes[at] = Math.min(x[from[edge]!]!, x[to[edge]!]!);
    boxes[at + 1] = Math.min(y[from[edge]!]!, y[to[edge]!]!);
    boxes[at + 2] = Math.max(x[from[edge]!]!, x[to[edge]!]!);
    boxes[at + 3] = Math.max(y[from[edge]!]!, y[to[edge]!]!);
    for (let bend = 0; bend < bends[edge]!.length; bend++) {
      const low = at + (bend % 2);
      boxes[low] = Math.min(boxes[low]!, bends[edge]![bend]!);
      boxes[low + 2] = Math.max(boxes[low + 2]!, bends[edge]![bend]!);
    }
  }
  return boxes;
}

function boundsOfBoxes(boxes: Float64Array): BoundingBox {
  let [west = 0, south = 0, east = 0, north = 0] = boxes.subarray(0, 4);
  for (let at = 4; at < boxes.length; at += 4) {
    west = Math.min(west, boxes[at]!);
    south = Math.min(south, boxes[at + 1]!);
    east = Math.max(east, boxes[at + 2]!);
    north = Math.max(north, boxes[at + 3]!);
  }
  return { west, south, east, north };
}

function layerOf(map: RoadMap): StreetLayer {
  const { metres, seconds } = map.edges;
  const speedOf = (edge: number): number => metres[edge]! / seconds[edge]!;
  const sampled = Math.min(SPEEDS_SAMPLED, metres.length);
  const speeds = Array.from({ length: sampled }, (_, at) => speedOf(Math.floor((at * metres.length) / sampled)));
  const brisk = (median(speeds) ?? 0) * 1.15;
  const [backs, boxes] = [waysBack(map), boxesOf(map)];
  const [minor, major]: [number[], number[]] = [[], []];
  backs.forEach((back, edge) => {
    const drawn = back >= 0 && back < edge && metres[back] === metres[edge];
    if (!drawn) (speedOf(edge) > brisk ? major : minor).push(edge);
  });
  const oneWay = new Uint8Array(backs.length).map((_, edge) => Number(backs[edge]! < 0));
  const bounds = boxes.length > 0 ? boundsOfBoxes(boxes) : boundsOfPlaces(map);
  return { map, bounds, minor, major, oneWay, boxes, places: placesOf(map) };
}

const layers = new WeakMap<RoadMap, StreetLayer>();

/** A run and its fork share one. */
export function streetsOf(map: RoadMap): StreetLayer {
  const layer = layers.get(map) ?? layerOf(map);
  layers.set(map, layer);
  return layer;
}

function drawEdges(brush: Brush, map: RoadMap, edges: readonly number[], colour: string, width: number): void {
  const { context, camera } = brush;
  const { x, y } = map.nodes;
  const { from, to, bends } = map.edges;
  for (let first = 0; first < edges.length; first += LINES_IN_A_PATH) {
    context.beginPath();
    for (const edge of edges.slice(first, first + LINES_IN_A_PATH)) {
      const line = bends[edge]!;
      context.moveTo(camera.left(x[from[edge]!]!), camera.top(y[from[edge]!]!));
      for (let at = 0; at < line.length; at += 2) context.lineTo(camera.left(line[at]!), camera.top(line[at + 1]!));
      context.lineTo(camera.left(x[to[edge]!]!), camera.top(y[to[edge]!]!));
    }
    brush.stroke(colour, width);
  }
}

export function drawStreets(
  brush: Brush,
  { map, minor, major, oneWay, boxes, places }: StreetLayer,
  nameOf: (node: number) => string,
): void {
  const { context, camera, palette } = brush;
  const { west, south, east, north } = camera.bounds;
  const inSight = (edge: number): boolean =>
    boxes[4 * edge]! <= east &&
    boxes[4 * edge + 1]! <= north &&
    boxes[4 * edge + 2]! >= west &&
    boxes[4 * edge + 3]! >= south;
  const [streets, avenues] = [minor.filter(inSight), major.filter(inSight)];
  const width = Math.min(14, Math.max(0.7, 3.6 * camera.zoom ** 0.55));
  context.fillStyle = palette.land;
  context.fillRect(0, 0, camera.width, camera.height);
  drawZones(brush, places.zones, palette.zone, palette.street);
  drawPoints(brush, places);
  drawEdges(brush, map, streets, palette.street, width);
  drawEdges(brush, map, avenues, palette.avenue, width < 1 ? 1 : width * 1.6);
  const room = new Occupancy(brush);
  drawPlaceSigns(brush, room, places, nameOf);
  drawStreetSigns(brush, room, map, avenues.concat(streets), oneWay);
}
