import { isAt, metresBetween, secondsBetween, type Approach, type Roads } from '../roads.js';
import { arrivalAfter } from '../speeds.js';
import type { Stop } from '../state/shuttle.js';
import { metres, seconds, type Metres, type PassengerId, type Seconds } from '../units.js';
import { endOf, type Situation } from './situation.js';

/** The part of the current leg that lies behind the shuttle's position. */
export const metresBehind = ({ shuttle, position }: Situation): Metres =>
  metres(shuttle.sinceStop.metres + position.metres);

export const secondsBehind = ({ shuttle, position }: Situation): Seconds =>
  seconds(shuttle.sinceStop.seconds + (shuttle.drive === null ? 0 : position.time - shuttle.drive.departs));

/**
 * Whether a stop's leg is the whole path from this node, so that it needs no routing. A leg from the last stop made
 * may be partly driven; and where turns are forbidden, the node alone does not settle the path.
 */
const isWholePath = ({ shuttle, roads }: Situation, from: Approach, { leg }: Stop): boolean =>
  leg?.from === from.node && from.node !== shuttle.sinceStop.node && roads.turns === undefined;

/** The drive under way ends at the stop, and so goes on as it is. */
export const isHeadingFor = (
  { shuttle: { drive }, roads }: Pick<Situation, 'shuttle' | 'roads'>,
  stop: Approach,
): boolean => drive !== null && drive.to === stop.node && isAt(roads, endOf(drive), stop);

/** To a stop from the one before it or, where there is none, from the shuttle's position. */
export function metresTo(situation: Situation, previous: Stop | undefined, stop: Stop): number {
  const { shuttle, position, roads } = situation;
  const from = previous ?? position;
  if (isWholePath(situation, from, stop)) return stop.leg!.metres;
  if (previous === undefined && isHeadingFor(situation, stop)) return metres(shuttle.drive!.metres - position.metres);
  return metresBetween(roads, from, stop);
}

/** Likewise, at the map's own speeds. */
export function secondsTo(situation: Situation, previous: Stop | undefined, stop: Stop): number {
  const { shuttle, position, roads } = situation;
  const from = previous ?? position;
  if (isWholePath(situation, from, stop)) return stop.leg!.seconds;
  if (previous === undefined && roads.network?.speedByTime === undefined && isHeadingFor(situation, stop))
    return seconds(shuttle.drive!.arrives - position.time);
  return secondsBetween(roads, from, stop);
}

/** A node costs one dwell: whoever boards or alights during a dwell adds nothing to it. */
export const readyAfter = (servedAt: Seconds, readyAt: Seconds, dwell: Seconds): Seconds =>
  servedAt < readyAt ? readyAt : seconds(servedAt + dwell);

/** When a stop is served, given the stop before it and the drive between them. */
export function servedAfter(
  roads: Roads,
  servedAt: Seconds,
  readyAt: Seconds,
  mapSeconds: number,
  notBefore: Seconds | null,
): Seconds {
  const arrives = mapSeconds === 0 ? servedAt : arrivalAfter(roads, Math.max(servedAt, readyAt), mapSeconds);
  return seconds(Math.max(arrives, notBefore ?? 0));
}

/** When a stop of a plan is served, given when the one before it was and when its dwell ends. */
export function stopTime(
  situation: Situation,
  previous: Stop | undefined,
  stop: Stop,
  servedAt: Seconds,
  readyAt: Seconds,
): Seconds {
  if (previous === undefined && isHeadingFor(situation, stop))
    return seconds(Math.max(situation.shuttle.drive!.arrives, stop.notBefore ?? 0));
  return servedAfter(situation.roads, servedAt, readyAt, secondsTo(situation, previous, stop), stop.notBefore);
}

/** When each of these stops would be served. */
export function timetable(situation: Situation, stops: readonly Stop[]): Seconds[] {
  let servedAt = situation.position.time;
  let readyAt = situation.shuttle.readyAt;
  let previous: Stop | undefined;
  const times: Seconds[] = [];
  for (const stop of stops) {
    servedAt = stopTime(situation, previous, stop, servedAt, readyAt);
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
