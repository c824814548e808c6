import type { EventOf, Figures, Promises, Tariff } from '@shuttles/core';
import type { Calendar } from '@shuttles/core/internal';
import type { Flag, TripStatus } from '../projections/records.js';

/** The event that set the numbers beside it. */
export interface EventRef {
  readonly seq: number;
  readonly time: number;
}

/** `from` and `to` are ids; `fromNode` and `toNode` are positions in the map's node list. */
export interface ReceiptEnds {
  readonly from: string;
  readonly to: string;
  readonly fromNode: number;
  readonly toNode: number;
  /** Such as "West 44th Street at 7th Avenue", where the map has names. */
  readonly fromName?: string;
  readonly toName?: string;
}

/** A node's id and, where the map has names, its name. */
export interface ReceiptPlace {
  readonly node: string;
  readonly placeName?: string;
}

/** Its `time` is when it ended. */
export interface ReceiptLeg extends EventRef, ReceiptEnds {
  readonly metres: number;
  readonly seconds: number;
  /** The route is not known, and the shortest stands in for it. */
  readonly estimated: boolean;
  readonly costMicros: number;
  /** In boarding order, this passenger among them; then the seats and the share of each. */
  readonly riders: readonly string[];
  readonly parties: readonly number[];
  readonly sharesMicros: readonly number[];
  readonly seatsTaken: number;
  readonly shareMicros: number;
}

export interface ReceiptQuote extends EventRef {
  readonly fareMicros: number;
  readonly cause: EventOf<'FaresQuoted'>['cause'];
  readonly causedBy: readonly string[];
  /** The `seq` of each LegRepriced behind it. */
  readonly repricings: readonly number[];
  readonly explanation: string;
}

export interface ReceiptSighting extends EventRef, ReceiptPlace {
  readonly shuttle: string;
  readonly walkMetres: number;
}

export interface ReceiptRefusal extends EventRef, ReceiptPlace {
  readonly shuttle: string;
  readonly reason: string;
  readonly figures: Figures;
  readonly explanation: string;
}

export interface ReceiptHail extends EventRef {
  readonly shuttlesInRange: number;
  readonly refusals: EventOf<'HailUnanswered'>['refusals'];
  readonly explanation: string;
}

/** It sets `soloMicros` until they board. */
export interface ReceiptRequest extends EventRef, ReceiptEnds {
  readonly appears: number;
  readonly givesUp: number;
  readonly arriveBy: number | null;
  readonly directMetres: number;
  readonly directSeconds: number;
  /** The places for wheelchairs that they need. */
  readonly wheelchairs?: number;
}

/** The walks that they agreed to. Its ends are the pickup and the drop-off. */
export interface ReceiptMeeting extends EventRef, ReceiptEnds {
  /** Along the streets, from their origin and to their destination. */
  readonly metresBefore: number;
  readonly metresAfter: number;
  readonly reachesPickup: number;
  readonly secondsAfter: number;
}

/** What an imported table says of a ride, or of a row that is none. */
export interface ReceiptRecord {
  readonly line: number;
  /** The ride's own length, where the table gives one. Otherwise it is estimated, or not known at all. */
  readonly metres: number | null;
  readonly length: 'recorded' | 'estimated' | 'unknown';
  /** Whether the table tells when they asked, and whether it or a map tells a lone rider's length. */
  readonly knowsWait: boolean;
  readonly knowsDirect: boolean;
  /** Its other columns, by name. */
  readonly columns: Readonly<Record<string, string>>;
}

/** All that a log says of one passenger. Null stands for what did not happen. */
export interface Receipt {
  readonly passenger: string;
  readonly party: number;
  readonly status: TripStatus;
  /** How the trip ended. For someone delivered, this event sets the credit, the rounding and the charge. */
  readonly outcome: (EventRef & { readonly reason: string | null; readonly explanation: string }) | null;
  readonly shuttle: string | null;
  readonly tariff: Tariff;
  /** Of a dated run. */
  readonly calendar?: Calendar;
  /** Who rides, where that is not `passenger`. */
  readonly person?: string;
  readonly record?: ReceiptRecord;
  readonly request: ReceiptRequest | null;
  readonly meeting?: ReceiptMeeting;
  readonly offer:
    (EventRef & { readonly shuttle: string; readonly pickupAt: number; readonly promises: Promises }) | null;
  readonly boarded: (EventRef & ReceiptPlace & { readonly walkMetres: number; readonly directMetres: number }) | null;
  readonly alighted: (EventRef & ReceiptPlace & { readonly rideMetres: number; readonly lateSeconds: number }) | null;
  readonly legs: readonly ReceiptLeg[];
  /** The sum of the shares. chargedMicros = fareMicros − creditMicros + roundingMicros. */
  readonly fareMicros: number;
  readonly creditMicros: number;
  readonly roundingMicros: number;
  readonly chargedMicros: number | null;
  /** In an import, what the operator really charged. */
  readonly recordedMicros: number | null;
  /** The cost of the direct route from where they boarded, or else from their origin. */
  readonly soloMicros: number | null;
  /** The solo fare, rounded as a fare is, less the charge. */
  readonly savingMicros: number | null;
  readonly flags: readonly Flag[];
  readonly quotes: readonly ReceiptQuote[];
  readonly sightings: readonly ReceiptSighting[];
  readonly refusals: readonly ReceiptRefusal[];
  readonly hails: readonly ReceiptHail[];
}
