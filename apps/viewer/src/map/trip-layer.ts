import type { RoadMap } from '@shuttles/core';
import type { ReceiptLeg } from '@shuttles/replay';
import { sum } from 'd3-array';
import type { TripRoute } from '../queries/lookups.js';
import { NORTH, type Brush, type MapPoint } from './brush.js';
import { bearing, lineThrough, middleOf, placeOf, wayLine } from './geometry.js';

const LEAST_PIXELS_FOR_A_NUMBER = 30;
const LEAST_PIXELS_FOR_A_NAME = 80;

export interface DrivenLeg extends ReceiptLeg {
  readonly line: readonly number[];
}

/** A passenger's whole trip, whatever the moment. */
export interface TripPath {
  readonly home: MapPoint;
  readonly destination: MapPoint;
  readonly pickup: MapPoint | undefined;
  readonly shuttle: string | undefined;
  readonly legs: readonly DrivenLeg[];
  /** Where shuttles were when they refused. */
  readonly refusals: readonly MapPoint[];
}

export function tripPathOf(map: RoadMap, { receipt, request, routes, pickupNode, refusalNodes }: TripRoute): TripPath {
  return {
    home: request,
    destination: placeOf(map, request.destination),
    pickup: pickupNode === undefined ? undefined : placeOf(map, pickupNode),
    shuttle: receipt.shuttle ?? undefined,
    legs: receipt.legs.map((leg, at) => ({ ...leg, line: wayLine(map, leg.fromNode, leg.toNode, routes[at] ?? []) })),
    refusals: refusalNodes.map((node) => placeOf(map, node)),
  };
}

export const linesOfTrip = ({ home, destination, legs, refusals }: TripPath): (readonly number[])[] => [
  lineThrough([home, destination, ...refusals]),
  ...legs.map(({ line }) => line),
];

/** At right angles to the path, away from the side that its legs bend to. */
export function clearSide({ home, destination, legs }: TripPath): number {
  const onward = bearing(home, destination);
  const leftward = sum(legs, ({ line, metres }) => Math.sin(bearing(home, middleOf(line)) - onward) * metres);
  return onward + (leftward > 0 ? -NORTH : NORTH);
}

function drawLegs(brush: Brush, legs: readonly DrivenLeg[]): void {
  const { palette, camera } = brush;
  for (const { line, seatsTaken } of legs) brush.route(line, palette.load(seatsTaken).fill, 6);
  for (const { line } of legs.slice(1)) {
    brush.circle({ x: line[0] ?? NaN, y: line[1] ?? NaN }, 3);
    brush.stroke(palette.ink, 3);
    brush.fill(palette.surface);
  }
  legs.forEach(({ line, metres, seatsTaken }, index) => {
    if (metres * camera.zoom < LEAST_PIXELS_FOR_A_NUMBER) return;
    brush.tag(
      middleOf(line),
      `${metres * camera.zoom < LEAST_PIXELS_FOR_A_NAME ? '' : 'Leg '}${index + 1}`,
      palette.load(seatsTaken),
    );
  });
}

export function drawTrip(brush: Brush, { home, destination, pickup, legs, refusals }: TripPath): void {
  const { ink, surface, waiting } = brush.palette;
  brush.dashed(lineThrough([home, pickup ?? destination]), pickup ? ink : waiting, 2);
  drawLegs(brush, legs);
  for (const place of refusals) {
    brush.circle(place, 6.5);
    brush.stroke(ink, 2);
    brush.fill(surface);
    brush.text(place, '×', ink, 12);
  }
  brush.diamond(home, 7);
  brush.stroke(surface, 3);
  brush.fill(waiting);
  for (const end of pickup ? [pickup, destination] : [destination]) {
    brush.circle(end, 5.5);
    brush.stroke(surface, 4);
    brush.fill(ink);
  }
  const onward = bearing(pickup ?? home, destination);
  brush.tag(pickup ?? home, pickup ? 'Pickup' : 'Waited here', { fill: surface, ink, side: onward + Math.PI, gap: 20 });
  brush.tag(destination, pickup ? 'Drop-off' : 'Destination', { fill: surface, ink, side: onward });
}
