import type { Shuttle } from './shuttle.js';

/** A copy that the recipe may change. Legs, drives and promises are only ever replaced whole, so they are shared. */
export const copyShuttle = (shuttle: Shuttle): Shuttle => ({
  ...shuttle,
  sinceStop: { ...shuttle.sinceStop },
  stops: shuttle.stops.map((stop) => ({ ...stop, alighting: stop.alighting.slice(), boarding: stop.boarding.slice() })),
  riders: shuttle.riders.map((rider) => ({ ...rider })),
  trip: shuttle.trip && {
    origin: shuttle.trip.origin,
    stopsMade: shuttle.trip.stopsMade.slice(),
    turnedAway: shuttle.trip.turnedAway.slice(),
  },
  demandMet: shuttle.demandMet.slice(),
});
