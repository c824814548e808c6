import type { RideRequest } from '../demand.js';
import type { Promises } from '../events/event.js';
import { newRider } from '../state/shuttle-reducer.js';
import type { Rider, Stop } from '../state/shuttle.js';
import { metres, seconds, type Metres, type Micros, type Seconds } from '../units.js';
import { withRide, type Placement } from './placement.js';
import { fareOf, pricePlan } from './pricing.js';
import { breaksAQuote, brokenOnTheWay, fullPromises, type BrokenPromise } from './promises.js';
import type { Situation } from './situation.js';
import { metresTo, pickupTime, timetable } from './timetable.js';

/** What taking a ride would come to, or the first promise it would break. */
export type Trial =
  | { readonly broken: BrokenPromise }
  | {
      readonly broken: null;
      readonly pickupAt: Seconds;
      readonly fareMicros: Micros;
      readonly addedMetres: Metres;
      /** The newcomer's wait, and every delay to those already booked. */
      readonly addedWait: Seconds;
    };

const planMetres = (situation: Situation, stops: readonly Stop[]): number =>
  stops.reduce((sum, stop, index) => sum + metresTo(situation, index === 0 ? undefined : stops[index - 1], stop), 0);

function delayToBooked(situation: Situation, stops: readonly Stop[], times: readonly Seconds[]): number {
  const { riders, stops: plan } = situation.shuttle;
  const booked = riders.filter((rider) => rider.boardedAt === null);
  const planned = booked.length === 0 ? [] : timetable(situation, plan);
  return booked.reduce(
    (sum, { id }) => sum + Math.max(0, pickupTime(id, stops, times) - pickupTime(id, plan, planned)),
    0,
  );
}

/** A plan with one more ride, which keeps every promise of time and seats. It is not priced yet. */
export interface TimedPlan {
  readonly stops: readonly Stop[];
  /** The newcomer is last. */
  readonly riders: readonly Rider[];
  readonly pickupAt: Seconds;
  readonly addedMetres: Metres;
  readonly addedWait: Seconds;
}

export function timeRide(
  promises: Promises,
  situation: Situation,
  request: RideRequest,
  placement: Placement,
): TimedPlan | BrokenPromise {
  const { shuttle } = situation;
  const newcomer = newRider(
    { passenger: request.passenger, party: request.party, walkMetres: metres(0), wheelchairs: request.wheelchairs },
    request.arriveBy,
  );
  newcomer.promises = promises;
  const riders = shuttle.riders.slice();
  riders.push(newcomer);
  const stops = withRide(situation, request, placement);
  const times = timetable(situation, stops);
  const broken = brokenOnTheWay(stops, times, riders, situation);
  if (broken !== null) return broken;

  const pickupAt = pickupTime(request.passenger, stops, times);
  const addedMetres = metres(planMetres(situation, stops) - planMetres(situation, shuttle.stops));
  const addedWait = seconds(pickupAt - request.appears + delayToBooked(situation, stops, times));
  return { stops, riders, pickupAt, addedMetres, addedWait };
}

export function priceRide(situation: Situation, { stops, riders, pickupAt, addedMetres, addedWait }: TimedPlan): Trial {
  const legs = pricePlan(situation, stops, riders);
  if (breaksAQuote(legs, riders)) return { broken: 'fare' };
  return { broken: null, pickupAt, fareMicros: fareOf(riders.at(-1) as Rider, legs), addedMetres, addedWait };
}

export function tryRideUnder(
  promises: Promises,
  situation: Situation,
  request: RideRequest,
  placement: Placement,
): Trial {
  const timed = timeRide(promises, situation, request, placement);
  return typeof timed === 'string' ? { broken: timed } : priceRide(situation, timed);
}

/** Tries a ride against all five promises, to the newcomer and to everyone aboard or booked. Changes nothing. */
export const tryRide = (situation: Situation, request: RideRequest, placement: Placement): Trial =>
  tryRideUnder(fullPromises(request, situation.settings, request.soloMicros), situation, request, placement);
