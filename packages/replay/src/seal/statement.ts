import type { FareVerdict, PriceList } from '@shuttles/core';
import { formatTime, type Price, type RideFacts } from '@shuttles/core/internal';
import type { TripStatus } from '../projections/records.js';
import { placeIn } from '../narration/describe-event.js';
import type { Run } from '../run/run.js';
import type { Ride } from '../tariff/rides.js';
import { receiptMaker } from '../tariff/tariff-receipts.js';
import type { AuditPath } from './merkle-tree.js';

// A seal's root is worked out again from the log whenever it is checked. So whatever changes the statements of a run,
// down to the wording of a place, needs a new format number, with this one kept.

export const SEAL_FORMAT = 1;

/** What an operator signs. It is the same in every rider's statement, and says nothing of any of them. */
export interface Seal {
  readonly format: typeof SEAL_FORMAT;
  /** The hash of the log's last event. */
  readonly head: string;
  /** The root of the Merkle tree, and the number of its leaves. */
  readonly root: string;
  readonly statements: number;
  readonly tariff: PriceList | null;
  /** The line of base64 in the key's PEM file. */
  readonly publicKey: string;
  /** Ed25519, in hex. */
  readonly signature: string;
}

/** A fare by the run's own rule. Of the other riders it has only the seats taken: not even where legs begin or end. */
export interface LegSplit {
  readonly costPerKm: number;
  readonly legs: readonly {
    readonly metres: number;
    readonly costMicros: number;
    readonly seatsTaken: number;
    readonly shareMicros: number;
  }[];
  /** A price that was promised not to be exceeded. */
  readonly quoteMicros: number | null;
  readonly creditMicros: number;
  readonly roundingMicros: number;
  readonly fareMicros: number;
}

/** What a run says of one ride, for its rider: a leaf of the tree. */
export interface Statement {
  /** It keeps the leaf's hash, which other riders see, from confirming a guess. */
  readonly salt: string;
  readonly passenger: string;
  readonly party: number;
  readonly status: TripStatus;
  readonly reason: string | null;
  /** Whether the charge is an operator's own, from an imported record. Otherwise it is the split's fare. */
  readonly imported: boolean;
  readonly pickup: { readonly time: string; readonly place: string } | null;
  readonly dropoff: Statement['pickup'];
  readonly currency: string;
  readonly minorUnitMicros: number;
  readonly chargeMicros: number | null;
  /** Null for no ride, and for an import that is sealed under a tariff. */
  readonly split: LegSplit | null;
  /** Under the seal's tariff. Of the record's columns, `ride` has only those that the tariff reads. */
  readonly priced: {
    readonly ride: RideFacts;
    readonly price: Price | null;
    readonly verdict: FareVerdict;
    readonly differenceMicros: number | null;
  } | null;
}

/** The file that a rider gets. */
export interface SealedStatement {
  readonly statement: Statement;
  readonly path: AuditPath;
  readonly seal: Seal;
}

/** JSON with sorted keys and no spaces (RFC 8785), so that a file may be laid out anew and still verify. */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  // 1e999 is read as Infinity, which would be written as null.
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const members = value as Readonly<Record<string, unknown>>;
  const names = Object.keys(members).filter((name) => members[name] !== undefined);
  return `{${names
    .sort()
    .map((name) => `${JSON.stringify(name)}:${canonicalJson(members[name])}`)
    .join(',')}}`;
}

/** The first line keeps the signature from meaning anything else that the same key signs. */
export const signedBytes = (seal: Omit<Seal, 'signature'>): Uint8Array =>
  new TextEncoder().encode(`Shuttles seal\n${canonicalJson({ ...seal, signature: undefined })}`);

function splitOf({ legs, last, quoteMicros }: Ride, costPerKm: number): LegSplit | null {
  if (last.type !== 'PassengerAlighted' && last.type !== 'RideEnded') return null;
  return {
    costPerKm,
    legs: legs.map(({ metres, costMicros, seatsTaken, shareMicros }) => ({
      metres,
      costMicros,
      seatsTaken,
      shareMicros,
    })),
    quoteMicros,
    creditMicros: last.type === 'RideEnded' ? 0 : last.creditMicros,
    roundingMicros: last.roundingMicros,
    fareMicros: last.chargedMicros,
  };
}

export function statementMaker(run: Run, tariff: PriceList | null): (ride: Ride, salt: string) => Statement {
  const { source, settings, calendar } = run.started;
  const { currency, minorUnitMicros, costPerKm } = settings.tariff;
  const imported = source === 'import';
  const receiptFor = tariff && receiptMaker(run, tariff);

  function end(
    event: Ride['last'] | NonNullable<Ride['pickup']>,
    requested: number,
    zone: RideFacts['from'],
  ): Statement['pickup'] {
    const place = zone?.name ?? placeIn(run, 'node' in event ? event.node : requested);
    return { time: formatTime(event.time, calendar), place };
  }

  return (ride, salt) => {
    const { status, reason, request, pickup, last, chargeMicros, facts } = ride;
    const asked = request.type === 'RideRequested' ? request : undefined;
    const receipt = receiptFor?.(ride);
    return {
      salt,
      passenger: request.passenger,
      party: request.party,
      status,
      reason,
      imported,
      pickup: asked && pickup ? end(pickup, asked.origin, facts.from) : null,
      dropoff: asked && status === 'delivered' ? end(last, asked.destination, facts.to) : null,
      currency,
      minorUnitMicros,
      chargeMicros,
      split: imported && tariff ? null : splitOf(ride, costPerKm),
      priced: receipt
        ? { ride: facts, price: receipt.price, verdict: receipt.verdict, differenceMicros: receipt.differenceMicros }
        : null,
    };
  };
}
