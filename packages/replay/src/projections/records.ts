import type { EventOf, Tariff } from '@shuttles/core';
import { toMinorUnit, type RecordRow } from '@shuttles/core/internal';

/** `waiting` and `riding` are found only in a run that has not finished. */
export type TripStatus = 'delivered' | 'gave_up' | 'cancelled' | 'unroutable' | 'stranded' | 'waiting' | 'riding';

/** What became of one row of demand. Null stands for what did not happen. */
export interface PassengerRecord {
  id: string;
  row: number;
  party: number;
  status: TripStatus;
  /** Why they were not delivered. */
  reason: string | null;
  lastRefusal: string | null;
  /** The event that gave them their status. */
  seq: number;
  shuttle: string | null;
  appeared: number;
  boarded: number | null;
  alighted: number | null;
  walkMetres: number | null;
  /** From the drop-off to their destination, where they agreed on meeting points. */
  walkAfterMetres?: number;
  rideMetres: number | null;
  directMetres: number | null;
  directSeconds: number | null;
  lateSeconds: number | null;
  /** The legs of some length that they rode, and how many of those with another party. */
  legs: number;
  sharedLegs: number;
  /** The first price told. */
  quoteMicros: number | null;
  soloMicros: number | null;
  /** Their shares of the legs completed. */
  sharesMicros: number;
  creditMicros: number;
  roundingMicros: number;
  chargedMicros: number | null;
  /** In an import, what the operator really charged. */
  recordedMicros: number | null;
  /** Who rides, where that is not `id`. */
  person?: string;
  /** In an imported table: the row's line, and where `rideMetres` comes from. */
  line?: number;
  length?: 'recorded' | 'estimated' | 'unknown';
}

/** The work of one shuttle. Lengths are whole millimetres, which add up exactly. */
export interface ShuttleRecord {
  id: string;
  seats: number;
  /** A trip lasts from a boarding into the empty shuttle until it is empty again. */
  trips: number;
  /** Parties that boarded. */
  riders: number;
  seatsTaken: number;
  mostSeatsTaken: number;
  loadedMillimetres: number;
  emptyMillimetres: number;
  /** Each length driven, times the seats taken on it. */
  seatMillimetres: number;
  legCostMicros: number;
  chargedMicros: number;
}

export const lengthSource = ({ metres, lengthUnknown }: RecordRow): NonNullable<PassengerRecord['length']> =>
  metres !== null ? 'recorded' : lengthUnknown ? 'unknown' : 'estimated';

export function newPassengerRecord(event: EventOf<'RideRequested' | 'RequestRejected'>): PassengerRecord {
  const request = event.type === 'RideRequested' ? event : undefined;
  return {
    id: event.passenger,
    row: event.row,
    party: event.party,
    status: request ? 'waiting' : 'unroutable',
    reason: event.type === 'RequestRejected' ? event.reason : null,
    lastRefusal: null,
    seq: event.seq,
    shuttle: null,
    appeared: event.appears,
    boarded: null,
    alighted: null,
    walkMetres: null,
    rideMetres: null,
    directMetres: request?.directMetres ?? null,
    directSeconds: request?.directSeconds ?? null,
    lateSeconds: null,
    legs: 0,
    sharedLegs: 0,
    quoteMicros: null,
    soloMicros: request?.soloMicros ?? null,
    sharesMicros: 0,
    creditMicros: 0,
    roundingMicros: 0,
    chargedMicros: null,
    recordedMicros: event.record?.chargeMicros ?? null,
    ...(event.person !== undefined && { person: event.person }),
  };
}

export const newShuttleRecord = (event: EventOf<'ShuttleAdded'>): ShuttleRecord => ({
  id: event.shuttle,
  seats: event.seats,
  trips: 0,
  riders: 0,
  seatsTaken: 0,
  mostSeatsTaken: 0,
  loadedMillimetres: 0,
  emptyMillimetres: 0,
  seatMillimetres: 0,
  legCostMicros: 0,
  chargedMicros: 0,
});

export type Flag = 'above_quote' | 'above_solo' | 'late';

/** What an auditor would ask about. Prices are compared as the rider sees them, in the currency's minor unit. */
export function flagsOf(
  trip: Pick<PassengerRecord, 'chargedMicros' | 'quoteMicros' | 'soloMicros' | 'lateSeconds'>,
  tariff: Tariff,
): Flag[] {
  const { chargedMicros, quoteMicros, soloMicros, lateSeconds } = trip;
  const flags: Flag[] = [];
  if (chargedMicros === null) return flags;
  if (quoteMicros !== null && chargedMicros > toMinorUnit(quoteMicros, tariff)) flags.push('above_quote');
  if (soloMicros !== null && chargedMicros > toMinorUnit(soloMicros, tariff)) flags.push('above_solo');
  if (lateSeconds !== null && lateSeconds > 0) flags.push('late');
  return flags;
}
