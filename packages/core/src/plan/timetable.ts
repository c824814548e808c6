import type { Stop } from '../state/shuttle.js';
import { seconds, type Seconds } from '../units.js';
import type { Situation } from './situation.js';
import { secondsTo } from './stretches.js';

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
  return stops.map((stop) => {
    servedAt = servedAfter(servedAt, readyAt, secondsTo(situation, previous, stop), stop.notBefore);
    readyAt = readyAfter(servedAt, readyAt, situation.settings.fleet.dwell);
    previous = stop;
    return servedAt;
  });
}
