import { seatsTaken, type Passenger, type RoadMap, type Shuttle } from '@shuttles/core';
import { isOffShift } from '@shuttles/core/internal';
import { poseAt, type Moment, type Pose } from '@shuttles/replay';
import { poseOfRide } from '@shuttles/replay/internal';
import { NORTH, type Brush, type MapPoint } from './brush.js';
import { walkLine, wayLine } from './geometry.js';

/** Beyond this many shuttles in sight, full-size marks would hide the streets. */
const CROWD = 250;

/** Something that was drawn, and can be pointed at. */
export interface Mark extends MapPoint {
  readonly kind: 'shuttle' | 'passenger';
  readonly id: string;
}

export const labelOf = ({ kind, id }: Mark): string => `${kind === 'shuttle' ? 'Shuttle' : 'Passenger'} ${id}`;

interface ShuttleMark extends Mark, Pose {
  readonly load: number;
  /** Drawn as a ring: a shuttle outside its shifts, or a ride that ends where it began. */
  readonly hollow: boolean;
}

export const markOf = (map: RoadMap, shuttle: Shuttle, { time, state }: Moment): ShuttleMark => {
  const { x, y, heading } = poseAt(map, shuttle, time, state.settings);
  const load = seatsTaken(shuttle);
  return { kind: 'shuttle', id: shuttle.id, x, y, heading, load, hollow: load === 0 && isOffShift(shuttle, time) };
};

/** A recorded ride whose vehicle is not known moves by itself. */
export function markOfRide(map: RoadMap, passenger: Passenger, time: number): ShuttleMark | undefined {
  const pose = poseOfRide(map, passenger, time);
  const { passenger: id, party, origin, destination } = passenger.request;
  const hollow = origin === destination;
  return pose && { kind: 'passenger', id, ...pose, heading: hollow ? null : pose.heading, load: party, hollow };
}

/** The way from their door to where their shuttle will stop for them. */
function walkToPickup(map: RoadMap, { request, shuttle }: Passenger, { state }: Moment): number[] | undefined {
  if (shuttle === null || request.meetingPoints === undefined) return undefined;
  const stop = state.shuttles.get(shuttle)?.stops.find(({ boarding }) => boarding.includes(request.passenger));
  const walk = request.meetingPoints.pickups.find(({ node }) => node === stop?.node);
  return walk && [request.x, request.y, ...walkLine(map, request.origin, walk)];
}

function drawRideLines(brush: Brush, map: RoadMap, { state }: Moment): void {
  brush.context.beginPath();
  for (const { request, ride } of state.passengers.values()) {
    if (ride) brush.trace(wayLine(map, request.origin, request.destination, ride.edges));
  }
  brush.context.globalAlpha = 0.35;
  brush.stroke(brush.palette.load(2).fill, 1.2);
  brush.context.globalAlpha = 1;
}

export function drawShuttle(brush: Brush, mark: ShuttleMark, radius: number): void {
  const { fill, ink } = brush.palette.load(mark.load);
  const small = radius < 4;
  brush.circle(mark, mark.hollow ? radius * 0.8 : radius, small ? null : mark.heading);
  if (mark.hollow) return brush.stroke(fill, radius / 3);
  if (!small) brush.stroke(brush.palette.surface, 3);
  brush.fill(fill);
  if (mark.load > 0 && radius > 6) brush.text(mark, String(mark.load), ink, radius + 2);
}

/** Draws waiting passengers and shuttles, and gives the marks in sight, topmost first. Behind a selection they are small. */
export function drawFleet(brush: Brush, map: RoadMap, moment: Moment, inBackground: boolean): Mark[] {
  const { state } = moment;
  const { camera, palette } = brush;
  const inSight = ({ x, y }: MapPoint): boolean => camera.sees(camera.left(x), camera.top(y));
  const shuttles = Array.from(state.shuttles.values(), (shuttle) => markOf(map, shuttle, moment)).filter(inSight);
  const rides = [...state.passengers.values()]
    .flatMap((one) => markOfRide(map, one, moment.time) ?? [])
    .filter(inSight);
  const small = inBackground || shuttles.length + rides.length > CROWD;
  if (!small && rides.length > 0) drawRideLines(brush, map, moment);
  const waiting: Mark[] = [];
  for (const passenger of state.passengers.values()) {
    const { status, request } = passenger;
    if (status !== 'waiting' || !inSight(request)) continue;
    waiting.push({ kind: 'passenger', id: request.passenger, x: request.x, y: request.y });
    const walk = small ? undefined : walkToPickup(map, passenger, moment);
    if (walk) brush.walk(walk, 2.5);
    brush.diamond(request, small ? 3.2 : 4.6);
    if (!small) brush.stroke(palette.surface, 2);
    brush.fill(palette.waiting);
  }
  for (const mark of shuttles) if (mark.load === 0) drawShuttle(brush, mark, small ? 2.8 : 4.5);
  for (const mark of shuttles) if (mark.load > 0) drawShuttle(brush, mark, small ? 3.8 : 8);
  for (const mark of rides) drawShuttle(brush, mark, small ? 3 : 5.5);
  return [...shuttles, ...rides, ...waiting];
}

export function drawChosenShuttle(brush: Brush, mark: ShuttleMark, side: number): void {
  const { ink, surface, accent } = brush.palette;
  brush.circle(mark, 19);
  brush.fill(accent, 0.2);
  drawShuttle(brush, mark, 10);
  brush.tag(mark, labelOf(mark), { fill: ink, ink: surface, side, gap: 22 });
}

export function namePassenger(brush: Brush, passenger: Passenger | undefined): void {
  if (passenger === undefined || passenger.status === 'riding') return;
  const { request } = passenger;
  const { ink, surface, waiting } = brush.palette;
  brush.circle(request, 12);
  brush.fill(waiting, 0.3);
  brush.tag(request, `Passenger ${request.passenger}`, { fill: surface, ink, side: NORTH, gap: 15 });
}
