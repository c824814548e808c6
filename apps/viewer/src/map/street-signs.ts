import type { RoadMap } from '@shuttles/core';
import { edgeLine } from '@shuttles/replay/internal';
import { group, range, sort } from 'd3-array';
import type { Brush, MapPoint } from './brush.js';
import { bearing, lengthOf, pointAlong, reversed } from './geometry.js';

// Street names and one-way arrows. They appear as one zooms in, wherever they fit without touching.

/** Pixels to a metre. */
const LEAST_ZOOM_FOR_NAMES = 0.16;
const LEAST_ZOOM_FOR_ARROWS = 0.3;
const MOST_EDGES_IN_SIGHT = 12_000;
const CELL_PIXELS = 12;
const STEP_PIXELS = 24;
const PIXELS_BETWEEN_REPEATS = 380;
const PIXELS_BETWEEN_ARROWS = 130;
const LEAST_PIXELS_FOR_AN_ARROW = 20;
/** From the tip: an angle and a length in pixels. */
const ARROW_STROKES = [
  [0, 10],
  [0.6, 4.5],
  [-0.6, 4.5],
] as const;
/** Text is straight, so the street under it must nearly be. */
const STRAIGHTNESS = 0.985;

/** The cells of the canvas that a sign covers already. */
export class Occupancy {
  private readonly cells = new Set<number>();

  constructor(private readonly brush: Brush) {
    brush.context.font = `500 11px ${brush.palette.font}`;
  }

  /** Writes along a line, if there is room. */
  write(text: string, from: MapPoint, to: MapPoint): boolean {
    if (!this.take(from, to)) return false;
    const { context, camera, palette } = this.brush;
    context.save();
    context.translate(camera.left((from.x + to.x) / 2), camera.top((from.y + to.y) / 2));
    context.rotate(-(from.x <= to.x ? bearing(from, to) : bearing(to, from)));
    Object.assign(context, { strokeStyle: palette.land, lineWidth: 4, fillStyle: palette.muted });
    context.setLineDash([]);
    context.strokeText(text, 0, 0);
    context.fillText(text, 0, 0);
    context.restore();
    return true;
  }

  /** Takes the room along a line, if it is all in sight and free. */
  take(from: MapPoint, to: MapPoint): boolean {
    const { camera } = this.brush;
    const steps = Math.ceil((2 * Math.hypot(to.x - from.x, to.y - from.y) * camera.zoom) / CELL_PIXELS) || 1;
    const wanted: number[] = [];
    for (let step = 0; step <= steps; step++) {
      const left = camera.left(from.x + ((to.x - from.x) * step) / steps);
      const top = camera.top(from.y + ((to.y - from.y) * step) / steps);
      const cell = Math.floor(left / CELL_PIXELS) * 1024 + Math.floor(top / CELL_PIXELS);
      if (!camera.sees(left, top, -8) || this.cells.has(cell)) return false;
      wanted.push(cell);
    }
    for (const cell of wanted)
      for (const near of [-1024, 0, 1024]) for (const row of [-1, 0, 1]) this.cells.add(cell + near + row);
    return true;
  }
}

/** The edges of one name, joined end to end whatever their direction: a block is seldom as long as its name. */
function joinedLines(map: RoadMap, edges: readonly number[]): number[][] {
  const { from, to } = map.edges;
  const unused = new Set(edges);
  const atNode = group(
    edges.flatMap((edge) => [[from[edge]!, edge] as const, [to[edge]!, edge] as const]),
    ([node]) => node,
  );
  function onwardFrom(start: number, previous: number): number[] {
    const line: number[] = [];
    for (let [node, before] = [start, previous]; ;) {
      const next = atNode
        .get(node)
        ?.find(([, edge]) => unused.has(edge) && from[edge]! + to[edge]! - node !== before)?.[1];
      if (next === undefined) return line;
      unused.delete(next);
      line.push(...(from[next] === node ? edgeLine(map, next) : reversed(edgeLine(map, next))).slice(2));
      [node, before] = [from[next]! + to[next]! - node, node];
    }
  }
  return edges.flatMap((edge) => {
    if (!unused.delete(edge)) return [];
    const onward = onwardFrom(to[edge]!, from[edge]!);
    return [[...reversed(onwardFrom(from[edge]!, to[edge]!)), ...edgeLine(map, edge), ...onward]];
  });
}

function drawName(brush: Brush, room: Occupancy, name: string, lines: readonly number[][]): void {
  const { context, camera } = brush;
  const half = (context.measureText(name).width / 2 + 4) / camera.zoom;
  const written: MapPoint[] = [];
  const pixelsTo = (one: MapPoint, other: MapPoint): number =>
    Math.hypot(one.x - other.x, one.y - other.y) * camera.zoom;
  for (const line of sort(lines, (each) => -lengthOf(each))) {
    const length = lengthOf(line);
    const middles = sort(range(half, length - half, STEP_PIXELS / camera.zoom), (at) => Math.abs(at - length / 2));
    for (const at of middles) {
      const [from, to] = [pointAlong(line, at - half), pointAlong(line, at + half)];
      if (pixelsTo(from, to) < STRAIGHTNESS * 2 * half * camera.zoom) continue;
      if (written.some((other) => pixelsTo(from, other) < PIXELS_BETWEEN_REPEATS)) continue;
      if (room.write(name, from, to)) written.push(from);
    }
  }
}

function traceArrows({ context, camera }: Brush, room: Occupancy, line: readonly number[]): void {
  const length = lengthOf(line);
  if (length * camera.zoom < LEAST_PIXELS_FOR_AN_ARROW) return;
  const arrows = Math.ceil((length * camera.zoom) / PIXELS_BETWEEN_ARROWS);
  for (let arrow = 0.5; arrow < arrows; arrow++) {
    const [middle, reach] = [(length * arrow) / arrows, 5 / camera.zoom];
    const [tail, tip] = [pointAlong(line, middle - reach), pointAlong(line, middle + reach)];
    if (!room.take(tail, tip)) continue;
    const [left, top, heading] = [camera.left(tip.x), camera.top(tip.y), bearing(tail, tip)];
    for (const [turn, pixels] of ARROW_STROKES) {
      context.moveTo(left, top);
      context.lineTo(left - Math.cos(heading + turn) * pixels, top + Math.sin(heading + turn) * pixels);
    }
  }
}

/** `edges` are those in sight, the more important first. */
export function drawStreetSigns(
  brush: Brush,
  room: Occupancy,
  map: RoadMap,
  edges: readonly number[],
  oneWay: Uint8Array,
): void {
  const { context, camera, palette } = brush;
  if (camera.zoom < LEAST_ZOOM_FOR_NAMES || edges.length > MOST_EDGES_IN_SIGHT) return;
  const named = group(edges, (edge) => map.edges.name?.[edge] ?? '');
  for (const [name, own] of named) if (name !== '') drawName(brush, room, name, joinedLines(map, own));
  if (camera.zoom < LEAST_ZOOM_FOR_ARROWS) return;
  context.beginPath();
  for (const edge of edges) if (oneWay[edge]) traceArrows(brush, room, edgeLine(map, edge));
  brush.stroke(palette.muted, 1.2);
}
