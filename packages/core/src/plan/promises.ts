import type { RideRequest } from '../demand.js';
import type { Leg, Promises } from '../events/event.js';
import type { Settings } from '../settings.js';
import { mapSecondsBetween, slowestDrive } from '../speeds.js';
import { comingShift, riderAmong, type Rider, type Stop } from '../state/shuttle.js';
import { seconds, type Micros, type Seconds } from '../units.js';
import { fareOf } from './pricing.js';
import type { Situation } from './situation.js';
import { pickupTime } from './timetable.js';

export type BrokenPromise = 'wait' | 'seats' | 'detour' | 'deadline' | 'fare' | 'wheelchair' | 'shift';

const ROOM_FOR_ROUNDING_SECONDS = 0.1;

/** It always leaves room for the direct path, even if the traffic slows down while the passenger waits. */
export function longestRide({ directSeconds, appears, givesUp }: RideRequest, settings: Settings): Seconds {
  const { policy, fleet, network } = settings;
  const detoured = policy.maxDetour * directSeconds;
  if (network?.speedByTime === undefined) return seconds(detoured + fleet.dwell);
  const mapSeconds = mapSecondsBetween(settings, appears, appears + directSeconds);
  const slowest = slowestDrive(settings, mapSeconds, appears, givesUp + fleet.dwell) + ROOM_FOR_ROUNDING_SECONDS;
  return seconds(Math.max(detoured, slowest) + fleet.dwell);
}

export const fullPromises = (request: RideRequest, settings: Settings, quoteMicros: Micros): Promises => ({
  pickupBefore: request.givesUp,
  longestRide: longestRide(request, settings),
  arriveBy: request.arriveBy,
  quoteMicros,
});

/** Nobody waits past their give-up time, whatever the policy. */
export const pickupPromise = (request: RideRequest): Promises => ({
  pickupBefore: request.givesUp,
  longestRide: null,
  arriveBy: null,
  quoteMicros: null,
});

/** The first promise of time or room that a plan with this timetable would break. Last comes the end of the shift. */
export function brokenOnTheWay(
  stops: readonly Stop[],
  times: readonly Seconds[],
  riders: readonly Rider[],
  { shuttle, now }: Pick<Situation, 'shuttle' | 'now'>,
): BrokenPromise | null {
  let taken = 0;
  let placesTaken = 0;
  for (const rider of riders) {
    if (rider.boardedAt === null) continue;
    taken += rider.party;
    placesTaken += rider.wheelchairs ?? 0;
  }
  const places = shuttle.wheelchairs ?? 0;
  if (placesTaken > places) return 'wheelchair';
  for (let index = 0; index < stops.length; index++) {
    const stop = stops[index] as Stop;
    const time = times[index] as Seconds;
    for (const id of stop.alighting) {
      const { party, wheelchairs = 0, promises, boardedAt } = riderAmong(riders, id);
      taken -= party;
      placesTaken -= wheelchairs;
      if (promises === null) continue;
      const ride = seconds(time - (boardedAt ?? pickupTime(id, stops, times)));
      if (promises.longestRide !== null && ride > promises.longestRide) return 'detour';
      if (promises.arriveBy !== null && time > promises.arriveBy) return 'deadline';
    }
    for (const id of stop.boarding) {
      const { party, wheelchairs = 0, promises } = riderAmong(riders, id);
      taken += party;
      placesTaken += wheelchairs;
      if (promises !== null && time >= promises.pickupBefore) return 'wait';
    }
    if (taken > shuttle.seats) return 'seats';
    if (placesTaken > places) return 'wheelchair';
  }
  if (shuttle.shifts === undefined || times.length === 0) return null;
  const shift = comingShift(shuttle, now);
  return shift === undefined || shift.from > now || times.at(-1)! > (shift.until ?? Infinity) ? 'shift' : null;
}

/** A cancellation may already have lifted a fare above its quote; a newcomer must not lift it further. */
export const breaksAQuote = (legs: readonly Leg[], riders: readonly Rider[]): boolean =>
  riders.some(
    (rider) => fareOf(rider, legs) > Math.max(rider.promises?.quoteMicros ?? Infinity, rider.fareMicros ?? 0),
  );
