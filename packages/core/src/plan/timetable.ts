import type { Stop } from '../state/shuttle.js';
import { metres, seconds, type Metres, type PassengerId, type Seconds } from '../units.js';
import type { Situation } from './situation.js';

/** The part of the current leg that lies behind the shuttle's position. */
export const metresBehind = ({ shuttle, position }: Situation): Metres =>
  metres(shuttle.sinceStop.metres + position.metres);

export const secondsBehind = ({ shuttle, position }: Situation): Seconds =>
  seconds(shuttle.sinceStop.seconds + (shuttle.drive === null ? 0 : position.time - shuttle.drive.departs));

/** How much of one kind of quantity remains to a stop. A leg that a change of plan leaves alone needs no routing. */
function remaining(
  situation: Situation,
  quantity: 'metres' | 'seconds',
  previous: Stop | undefined,
  stop: Stop,
): number {
  const { shuttle, position, roads } = situation;
  const from = previous?.node ?? position.node;
  // A leg from the last stop made may be partly driven, so its figures are not those of a path.
  const isWholePath = stop.leg?.from === from && from !== shuttle.sinceStop.node;
  if (stop.leg !== null && isWholePath) return quantity === 'metres' ? stop.leg.metres : stop.leg.seconds;
  if (previous === undefined && shuttle.drive?.to === stop.node) {
    const { drive } = shuttle;
    return quantity === 'metres' ? metres(drive.metres - position.metres) : seconds(drive.arrives - position.time);
  }
  return quantity === 'metres' ? roads.metres(from, stop.node) : roads.seconds(from, stop.node);
}

/** To a stop from the one before it or, where there is none, from the shuttle's position. */
export const metresTo = (situation: Situation, previous: Stop | undefined, stop: Stop): number =>
  remaining(situation, 'metres', previous, stop);

export const secondsTo = (situation: Situation, previous: Stop | undefined, stop: Stop): number =>
  remaining(situation, 'seconds', previous, stop);

/** A node costs one dwell: whoever boards or alights during a dwell adds nothing to it. */
export const readyAfter = (servedAt: Seconds, readyAt: Seconds, dwell: Seconds): Seconds =>
  servedAt < readyAt ? readyAt : seconds(servedAt + dwell);

/** When a stop is served, given the stop before it and the drive between them. */
export function servedAfter(
  servedAt: Seconds,
  readyAt: Seconds,
  driveSeconds: number,
  notBefore: Seconds | null,
): Seconds {
  const arrives = driveSeconds === 0 ? servedAt : Math.max(servedAt, readyAt) + driveSeconds;
  return seconds(Math.max(arrives, notBefore ?? 0));
}

/** When each of these stops would be served. */
export function timetable(situation: Situation, stops: readonly Stop[]): Seconds[] {
  let servedAt = situation.position.time;
  let readyAt = situation.shuttle.readyAt;
  let previous: Stop | undefined;
  const times: Seconds[] = [];
  for (const stop of stops) {
    servedAt = servedAfter(servedAt, readyAt, secondsTo(situation, previous, stop), stop.notBefore);
    readyAt = readyAfter(servedAt, readyAt, situation.settings.fleet.dwell);
    previous = stop;
    times.push(servedAt);
  }
  return times;
}

/** When somebody who is not aboard yet would board. */
export function pickupTime(id: PassengerId, stops: readonly Stop[], times: readonly Seconds[]): Seconds {
  let index = 0;
  while (stops[index]?.boarding.includes(id) === false) index += 1;
  return times[index] as Seconds;
}
