import type { PassengerId, RoadMap } from '@shuttles/core';
import type { ReceiptLeg } from '@shuttles/replay';
import { sum } from 'd3-array';
import type { TripRoute } from '../queries/lookups.js';
import { NORTH, type Brush, type MapPoint } from './brush.js';
import {
  bearing,
  lengthOf,
  lineThrough,
  middleOf,
  placeOf,
  pointAlong,
  reversed,
  walkLine,
  wayLine,
} from './geometry.js';

const LEAST_PIXELS_FOR_A_NUMBER = 30;
const LEAST_PIXELS_FOR_A_NAME = 80;

export interface DrawnLeg extends ReceiptLeg {
  readonly line: readonly number[];
}

/** A way on foot, in the direction walked. */
interface TimedWalk {
  readonly line: readonly number[];
  readonly begins: number;
  readonly ends: number;
}

/** A passenger's whole trip, whatever the moment. */
export interface TripPath {
  readonly passenger: PassengerId;
  readonly home: MapPoint;
  /** Where their walk along the streets begins, or else the pickup. */
  readonly origin: MapPoint;
  readonly destination: MapPoint;
  readonly pickup: MapPoint | undefined;
  readonly dropoff: MapPoint;
  readonly shuttle: string | undefined;
  readonly legs: readonly DrawnLeg[];
  /** The way of a recorded ride whose vehicle is not known. */
  readonly ride: readonly number[] | undefined;
  readonly walks: readonly TimedWalk[];
  /** Whether the position of its origin, and of its destination, is unknown. */
  readonly unplaced: readonly boolean[];
  /** The ids of the zones at its ends. */
  readonly zones: readonly (string | undefined)[];
  /** Where shuttles were when they refused. */
  readonly refusals: readonly MapPoint[];
}

function walksOf(map: RoadMap, { meeting, request, receipt }: TripRoute): TimedWalk[] {
  if (meeting === undefined) return [];
  const { pickup, dropoff, setsOff, reachesPickup, secondsAfter } = meeting;
  const alighted = receipt.alighted?.time ?? Infinity;
  return [
    { line: walkLine(map, request.origin, pickup), begins: setsOff, ends: reachesPickup },
    { line: reversed(walkLine(map, request.destination, dropoff)), begins: alighted, ends: alighted + secondsAfter },
  ].filter(({ line }) => line.length > 2);
}

export function tripPathOf(map: RoadMap, route: TripRoute): TripPath {
  const { receipt, request, routes, meeting, ride, refusalNodes } = route;
  const pickupNode = ride ? request.origin : route.pickupNode;
  return {
    passenger: request.passenger,
    home: request,
    origin: placeOf(map, meeting ? request.origin : (pickupNode ?? request.origin)),
    destination: placeOf(map, request.destination),
    pickup: pickupNode === undefined ? undefined : placeOf(map, pickupNode),
    dropoff: placeOf(map, meeting?.dropoff.node ?? request.destination),
    shuttle: receipt.shuttle ?? undefined,
    legs: ride
      ? []
      : receipt.legs.map((leg, at) => ({ ...leg, line: wayLine(map, leg.fromNode, leg.toNode, routes[at] ?? []) })),
    ride: ride && wayLine(map, request.origin, request.destination, ride.edges),
    walks: walksOf(map, route),
    unplaced: [request.origin, request.destination].map((node) => map.unplaced?.includes(node) ?? false),
    zones: [request.originZone, request.destinationZone],
    refusals: refusalNodes.map((node) => placeOf(map, node)),
  };
}

export const linesOfTrip = ({ home, destination, legs, ride = [], refusals }: TripPath): (readonly number[])[] => [
  lineThrough([home, destination, ...refusals]),
  ride,
  ...legs.map(({ line }) => line),
];

/** At right angles to the path, away from the side that its legs bend to. */
export function clearSide({ home, destination, legs }: TripPath): number {
  const onward = bearing(home, destination);
  const leftward = sum(legs, ({ line, metres }) => Math.sin(bearing(home, middleOf(line)) - onward) * metres);
  return onward + (leftward > 0 ? -NORTH : NORTH);
}

function drawLegs(brush: Brush, legs: readonly DrawnLeg[]): void {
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

function drawWalk(brush: Brush, { line, begins, ends }: TimedWalk, time: number): void {
  brush.walk(line, 4);
  if (time <= begins || time >= ends) return;
  brush.circle(pointAlong(line, (lengthOf(line) * (time - begins)) / (ends - begins)), 5);
  brush.stroke(brush.palette.surface, 3);
  brush.fill(brush.palette.waiting);
}

export function drawTrip(brush: Brush, path: TripPath, time: number): void {
  const { home, origin, destination, pickup, dropoff, legs, ride, walks, unplaced, refusals } = path;
  const { ink, surface, waiting } = brush.palette;
  // From where they stood to the street, or all the way for someone who was not fetched.
  brush.dashed(lineThrough([home, pickup ? origin : destination]), pickup ? ink : waiting, 2);
  if (ride && unplaced.includes(true)) brush.dashed(ride, brush.palette.load(2).fill, 2.5);
  else if (ride) brush.route(ride, brush.palette.load(2).fill, 4);
  drawLegs(brush, legs);
  for (const walk of walks) drawWalk(brush, walk, time);
  for (const place of refusals) {
    brush.circle(place, 6.5);
    brush.stroke(ink, 2);
    brush.fill(surface);
    brush.text(place, '×', ink, 12);
  }
  const walksOn = dropoff.x !== destination.x || dropoff.y !== destination.y;
  for (const door of ride ? [] : walksOn ? [home, destination] : [home]) {
    brush.diamond(door, 7);
    brush.stroke(surface, 3);
    brush.fill(waiting);
  }
  const [start, end] = pickup ? [pickup, dropoff] : [home, destination];
  for (const place of pickup ? [start, end] : [end]) {
    brush.circle(place, 5.5);
    brush.stroke(surface, 4);
    brush.fill(ink);
  }
  // Beyond each end, unless a walk may lead that way.
  const onward = bearing(start, end);
  const across = clearSide(path) + Math.PI;
  const [before, after] = walks.length > 0 ? [across, across] : [onward + Math.PI, onward];
  const [from, to] = unplaced.map((unknown) => (unknown ? ', position unknown' : ''));
  brush.tag(start, `${pickup ? 'Pickup' : 'Waited here'}${from}`, { fill: surface, ink, side: before, gap: 20 });
  brush.tag(end, `${pickup ? 'Drop-off' : 'Destination'}${to}`, { fill: surface, ink, side: after });
}
