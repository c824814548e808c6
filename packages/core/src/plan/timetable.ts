import type { Stop } from '../state/shuttle.js';
import { seconds, type PassengerId, type Seconds } from '../units.js';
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
