import type { RideRequest } from '../demand.js';
import { defaultSettings, type Settings } from '../settings.js';
import {
  metres,
  micros,
  seconds,
  type Metres,
  type Micros,
  type NodeIndex,
  type PassengerId,
  type Seconds,
  type ShuttleId,
} from '../units.js';
import type { Shuttle } from './shuttle.js';

/** Someone whose trip has not ended. */
export interface Passenger {
  request: RideRequest;
  /** `expected` is booked ahead and not there yet. */
  status: 'expected' | 'waiting' | 'riding';
  /** The shuttle that has taken them on. */
  shuttle: ShuttleId | null;
  /** The whole fare, as last told. */
  fareMicros: Micros | null;
  /** When their last hail went unanswered. */
  hailedAt: Seconds | null;
  lastRefusal: string | null;
  /** A recorded ride whose vehicle is not known. */
  ride?: { readonly departs: Seconds; readonly arrives: Seconds; readonly edges: readonly number[] };
}

/** A hail, as one shuttle remembers it. */
export interface HeardHail {
  readonly passenger: PassengerId;
  readonly node: NodeIndex;
  readonly time: Seconds;
  readonly won: boolean;
}

/** Counts are of requests, whatever the size of the party. */
export interface Totals {
  passengers: number;
  delivered: number;
  late: number;
  gaveUp: number;
  cancelled: number;
  unroutable: number;
  stranded: number;
  loadedMetres: Metres;
  emptyMetres: Metres;
  chargedMicros: Micros;
}

/** A run after some event. A trip that ends leaves it, so it stays small. */
export interface RunState {
  seq: number;
  step: number;
  time: Seconds;
  finished: boolean;
  settings: Settings;
  /** Both in order of arrival in the log. */
  shuttles: Map<ShuttleId, Shuttle>;
  passengers: Map<PassengerId, Passenger>;
  totals: Totals;
  /** Where shuttles rebalance: the latest hails that each has heard, oldest first, by the name of its stream. */
  heard?: Record<string, readonly HeardHail[]>;
}

export const hailsHeardBy = (state: RunState, shuttle: ShuttleId): readonly HeardHail[] | undefined =>
  state.heard?.[`shuttle:${shuttle}`];

/** The state before the first event; each call gives a private copy. */
export const initialState = (): RunState => ({
  seq: 0,
  step: 0,
  time: seconds(0),
  finished: false,
  settings: { ...defaultSettings },
  shuttles: new Map(),
  passengers: new Map(),
  totals: {
    passengers: 0,
    delivered: 0,
    late: 0,
    gaveUp: 0,
    cancelled: 0,
    unroutable: 0,
    stranded: 0,
    loadedMetres: metres(0),
    emptyMetres: metres(0),
    chargedMicros: micros(0),
  },
});
