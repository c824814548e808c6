import type { FactOf, Leg, Promises } from '../events/event.js';
import type { shift } from '../events/format-2.js';
import type { Decoded, Metres, Micros, NodeIndex, PassengerId, Seconds, ShuttleId } from '../units.js';

/** The stretch of road being driven. */
export interface Drive {
  purpose: FactOf<'ShuttleDeparted'>['purpose'];
  to: NodeIndex;
  /** See `Approach`. */
  readonly via?: number[];
  edges: number[];
  metres: Metres;
  departs: Seconds;
  arrives: Seconds;
}

export interface Stop {
  id: number;
  node: NodeIndex;
  /** The way in by which it is to be served; see `Approach`. */
  readonly via?: number[];
  notBefore: Seconds | null;
  alighting: PassengerId[];
  boarding: PassengerId[];
  /** The leg that ends here; null only within the step that adds the stop. */
  leg: Leg | null;
}

/** Someone aboard or booked. */
export interface Rider {
  id: PassengerId;
  party: number;
  arriveBy: Seconds | null;
  walkMetres: Metres;
  boardedAt: Seconds | null;
  promises: Promises | null;
  /** The whole fare, as last told. */
  fareMicros: Micros | null;
  /** Their shares of the legs completed, and the length of those legs. */
  owedMicros: Micros;
  riddenMetres: Metres;
  /** The places for wheelchairs that they take, apart from seats. */
  wheelchairs?: number;
}

/** From the first boarding until the shuttle is empty again. */
export interface Trip {
  origin: NodeIndex;
  stopsMade: NodeIndex[];
  /** Those with a lasting refusal. */
  turnedAway: PassengerId[];
}

export type Shift = Readonly<Decoded<typeof shift>>;

export interface Shuttle {
  id: ShuttleId;
  seats: number;
  /** Where it stands, or where its drive began; and when it got there. */
  node: NodeIndex;
  arrivedAt: Seconds;
  /** How it got there; see `Approach`. */
  via?: number[];
  /** The end of the latest dwell. */
  readyAt: Seconds;
  lookedAt: Seconds | null;
  drive: Drive | null;
  /** The last stop, and the drives finished since. */
  sinceStop: { node: NodeIndex; metres: Metres; seconds: Seconds };
  /** The plan. */
  stops: Stop[];
  /** Those aboard, in boarding order, then those booked. */
  riders: Rider[];
  trip: Trip | null;
  /** The latest places where it met demand. */
  demandMet: NodeIndex[];
  nextStopId: number;
  /** Drives begun; it keys the next random draw. */
  drives: number;
  /** Its places for wheelchairs. */
  wheelchairs?: number;
  /** In order of time. Without them, it always works. */
  shifts?: Shift[];
  /** By a fork: it takes no more passengers. */
  withdrawn?: true;
}

export const seatsTaken = (shuttle: Shuttle): number =>
  shuttle.riders.reduce((seats, rider) => seats + (rider.boardedAt === null ? 0 : rider.party), 0);

/** The shift under way or, between shifts, the next. */
export const comingShift = ({ shifts }: Pick<Shuttle, 'shifts'>, now: number): Shift | undefined =>
  shifts?.find(({ until }) => until === null || until > now);

export const isOffShift = (shuttle: Pick<Shuttle, 'shifts' | 'withdrawn'>, now: number): boolean =>
  shuttle.withdrawn ?? (shuttle.shifts !== undefined && (comingShift(shuttle, now)?.from ?? Infinity) > now);

/** An event that cannot follow the state before it: the log is damaged or out of order. */
export class ImpossibleEvent extends Error {
  override readonly name = 'ImpossibleEvent';
}

export function riderAmong(riders: readonly Rider[], id: PassengerId): Rider {
  for (const rider of riders) if (rider.id === id) return rider;
  throw new ImpossibleEvent(`passenger ${id} is neither aboard this shuttle nor booked on it`);
}

export const riderOf = (shuttle: Shuttle, id: PassengerId): Rider => riderAmong(shuttle.riders, id);

export function stopOf(shuttle: Shuttle, id: number): Stop {
  for (const stop of shuttle.stops) if (stop.id === id) return stop;
  throw new ImpossibleEvent(`shuttle ${shuttle.id} has no stop ${id} in its plan`);
}

// Field by field: spread copies take other shapes than their originals, which slows every rule that reads both.

export function copyStop({ id, node, notBefore, alighting, boarding, leg, via }: Stop): Stop {
  const copy = { id, node, notBefore, alighting: alighting.slice(), boarding: boarding.slice(), leg };
  return via ? Object.assign(copy, { via }) : copy;
}

function copyRider(rider: Rider): Rider {
  const { id, party, arriveBy, walkMetres, boardedAt, promises, fareMicros, owedMicros, riddenMetres } = rider;
  const copy: Rider = { id, party, arriveBy, walkMetres, boardedAt, promises, fareMicros, owedMicros, riddenMetres };
  if (rider.wheelchairs !== undefined) copy.wheelchairs = rider.wheelchairs;
  return copy;
}

const copyTrip = ({ origin, stopsMade, turnedAway }: Trip): Trip => ({
  origin,
  stopsMade: stopsMade.slice(),
  turnedAway: turnedAway.slice(),
});

/** What a shuttle from a fleet's file may have beyond its seats. */
export function serviceOf({
  wheelchairs,
  shifts,
}: Partial<FactOf<'ShuttleAdded'> | Shuttle>): Partial<Shuttle> | undefined {
  if (wheelchairs === undefined && shifts === undefined) return undefined;
  return { ...(wheelchairs !== undefined && { wheelchairs }), ...(shifts && { shifts }) };
}

/** A copy that the reducer may change. Legs, drives and promises are only ever replaced whole, so they are shared. */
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
  ...serviceOf(shuttle),
  ...(shuttle.via && { via: shuttle.via }),
  ...(shuttle.withdrawn && { withdrawn: true }),
});
