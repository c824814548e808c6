import type { Leg } from '../events/event.js';
import { priceLeg } from '../fares.js';
import { riderAmong, type Rider, type Stop } from '../state/shuttle.js';
import { metres, micros, seconds, type Micros } from '../units.js';
import type { Situation } from './situation.js';
import { metresBehind, metresTo, secondsBehind, secondsTo } from './timetable.js';

/**
 * Algorithms 3, 10, 11 and 13: the legs of a plan, each priced among those aboard on it.
 * Pricing every leg afresh covers the first path, a new last leg (10), riders added over a
 * range (11) and the two legs of a deviation (13, add_dev). The first leg keeps the part already driven.
 */
export function pricePlan(situation: Situation, stops: readonly Stop[], riders: readonly Rider[]): Leg[] {
  let aboard = riders.filter(
    (rider) => rider.boardedAt !== null || !stops.some((stop) => stop.boarding.includes(rider.id)),
  );
  let previous: Stop | undefined;
  return stops.map((stop) => {
    const stretch = {
      from: previous?.node ?? situation.shuttle.sinceStop.node,
      to: stop.node,
      metres: metres(metresTo(situation, previous, stop) + (previous ? 0 : metresBehind(situation))),
      seconds: seconds(secondsTo(situation, previous, stop) + (previous ? 0 : secondsBehind(situation))),
    };
    const leg = priceLeg(stretch, aboard, situation.settings.tariff);
    if (stop.alighting.length > 0) aboard = aboard.filter((rider) => !stop.alighting.includes(rider.id));
    for (const id of stop.boarding) aboard.push(riderAmong(riders, id));
    previous = stop;
    return leg;
  });
}

/** A fare is the sum of the rider's shares, driven and planned. */
export function fareOf(rider: Rider, legs: readonly Leg[]): Micros {
  let fare: number = rider.owedMicros;
  for (const leg of legs) {
    const seat = leg.riders.indexOf(rider.id);
    if (seat >= 0) fare += leg.sharesMicros[seat] ?? 0;
  }
  return micros(fare);
}
