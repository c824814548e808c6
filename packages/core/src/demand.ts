import { trip, type facts, type recordRow, type walk } from './events/format-2.js';
import { isOptional, type Decoded } from './units.js';

/** A ride that somebody wants. */
export type WantedTrip = Decoded<typeof trip>;
/** A row of demand that cannot be a trip. */
export type UnroutableTrip = Decoded<typeof facts.RequestRejected>;
export type DemandRow = WantedTrip | UnroutableTrip;

/** A wanted trip, with what it would take and cost alone. A party's solo fare is that of one shuttle for all of them. */
export type RideRequest = Decoded<typeof facts.RideRequested>;

/** What an imported record says of one of its rows. */
export type RecordRow = Decoded<typeof recordRow>;

export type Walk = Readonly<Decoded<typeof walk>>;

export const isUnroutable = (row: DemandRow): row is UnroutableTrip => 'reason' in row;

const optionalKeys = Object.entries(trip).flatMap(([key, codec]) => (isOptional(codec) ? key : []));

/** Gives `copy` those optional fields of a trip that `original` has, in the codec's order. */
export function withOptionalFields<Copy extends WantedTrip>(copy: Copy, original: WantedTrip): Copy {
  for (const key of optionalKeys) {
    const value = (original as Record<string, unknown>)[key];
    if (value !== undefined) (copy as Record<string, unknown>)[key] = value;
  }
  return copy;
}
