import type { Rider, Shuttle, Stop, Trip } from './shuttle.js';

// Field by field: spread copies take other shapes than their originals, which slows every rule that reads both.

export const copyStop = ({ id, node, notBefore, alighting, boarding, leg }: Stop): Stop => ({
  id,
  node,
  notBefore,
  alighting: alighting.slice(),
  boarding: boarding.slice(),
  leg,
});

const copyRider = (rider: Rider): Rider => ({
  id: rider.id,
  party: rider.party,
  arriveBy: rider.arriveBy,
  walkMetres: rider.walkMetres,
  boardedAt: rider.boardedAt,
  promises: rider.promises,
  fareMicros: rider.fareMicros,
  owedMicros: rider.owedMicros,
  riddenMetres: rider.riddenMetres,
});

const copyTrip = ({ origin, stopsMade, turnedAway }: Trip): Trip => ({
  origin,
  stopsMade: stopsMade.slice(),
  turnedAway: turnedAway.slice(),
});

/** A copy that the recipe may change. Legs, drives and promises are only ever replaced whole, so they are shared. */
export const copyShuttle = (shuttle: Shuttle): Shuttle => ({
  id: shuttle.id,
  seats: shuttle.seats,
  node: shuttle.node,
  arrivedAt: shuttle.arrivedAt,
  readyAt: shuttle.readyAt,
  lookedAt: shuttle.lookedAt,
  drive: shuttle.drive,
  sinceStop: { node: shuttle.sinceStop.node, metres: shuttle.sinceStop.metres, seconds: shuttle.sinceStop.seconds },
  stops: shuttle.stops.map(copyStop),
  riders: shuttle.riders.map(copyRider),
  trip: shuttle.trip && copyTrip(shuttle.trip),
  demandMet: shuttle.demandMet.slice(),
  nextStopId: shuttle.nextStopId,
  drives: shuttle.drives,
});
