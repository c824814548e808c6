import * as t from 'io-ts';
import { Count, Finite, NodeIndex, nullable, PassengerId, PositiveCount, Seconds } from './units.js';

const whoAndWhen = {
  passenger: PassengerId,
  /** Position in the input, from 0. It breaks ties, and orders passengers.csv. */
  row: Count,
  party: PositiveCount,
  appears: Seconds,
};

export const tripFields = {
  ...whoAndWhen,
  origin: NodeIndex,
  destination: NodeIndex,
  /** Where they stand, in the map's plane. */
  x: Finite,
  y: Finite,
  givesUp: Seconds,
  arriveBy: nullable(Seconds),
  bookedAt: nullable(Seconds),
  cancelsAt: nullable(Seconds),
};

export const unroutableFields = {
  ...whoAndWhen,
  /** One word to count by, such as `off_map` or `same_place`. */
  reason: t.string,
  /** The same for a person, with the numbers. */
  detail: t.string,
};

/** A ride that somebody wants. */
export type WantedTrip = t.TypeOf<t.TypeC<typeof tripFields>>;
/** A row of demand that cannot be a trip. */
export type UnroutableTrip = t.TypeOf<t.TypeC<typeof unroutableFields>>;
export type DemandRow = WantedTrip | UnroutableTrip;

export const isUnroutable = (row: DemandRow): row is UnroutableTrip => 'reason' in row;
