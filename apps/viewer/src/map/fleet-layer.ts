import { seatsTaken, type Passenger, type RoadMap, type Shuttle } from '@shuttles/core';
import { poseAt, type Moment, type Pose } from '@shuttles/replay';
import { NORTH, type Brush, type MapPoint } from './brush.js';

/** Beyond this many shuttles in sight, full-size marks would hide the streets. */
const CROWD = 250;

/** Something that was drawn, and can be pointed at. */
export interface Mark extends MapPoint {
  readonly kind: 'shuttle' | 'passenger';
  readonly id: string;
}

interface ShuttleMark extends Mark, Pose {
  readonly load: number;
}

export const markOf = (map: RoadMap, shuttle: Shuttle, { time, state }: Moment): ShuttleMark => {
  const { x, y, heading } = poseAt(map, shuttle, time, state.settings);
  return { kind: 'shuttle', id: shuttle.id, x, y, heading, load: seatsTaken(shuttle) };
};

export function drawShuttle(brush: Brush, mark: ShuttleMark, radius: number): void {
  const { fill, ink } = brush.palette.load(mark.load);
  const small = radius < 4;
  brush.circle(mark, radius, small ? null : mark.heading);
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
  const small = inBackground || shuttles.length > CROWD;
  const waiting: Mark[] = [];
  for (const { status, request } of state.passengers.values()) {
    if (status !== 'waiting' || !inSight(request)) continue;
    waiting.push({ kind: 'passenger', id: request.passenger, x: request.x, y: request.y });
    brush.diamond(request, small ? 3.2 : 4.6);
    if (!small) brush.stroke(palette.surface, 2);
    brush.fill(palette.waiting);
  }
  for (const mark of shuttles) if (mark.load === 0) drawShuttle(brush, mark, small ? 2.8 : 4.5);
  for (const mark of shuttles) if (mark.load > 0) drawShuttle(brush, mark, small ? 3.8 : 8);
  return [...shuttles, ...waiting];
}

export function drawChosenShuttle(brush: Brush, mark: ShuttleMark, side: number): void {
  const { ink, surface, accent } = brush.palette;
  brush.circle(mark, 19);
  brush.fill(accent, 0.2);
  drawShuttle(brush, mark, 10);
  brush.tag(mark, `Shuttle ${mark.id}`, { fill: ink, ink: surface, side, gap: 22 });
}

export function namePassenger(brush: Brush, passenger: Passenger | undefined): void {
  if (passenger === undefined || passenger.status === 'riding') return;
  const { request } = passenger;
  const { ink, surface, waiting } = brush.palette;
  brush.circle(request, 12);
  brush.fill(waiting, 0.3);
  brush.tag(request, `Passenger ${request.passenger}`, { fill: surface, ink, side: NORTH, gap: 15 });
}
