import type { LoggedEvent, Tariff } from '@shuttles/core';
import { map, pipe, type OperatorFunction } from 'rxjs';
import { chargeCell, moneyCell, tabulate } from '../projections/csv.js';
import { toProjection, type Projection } from '../projections/projection.js';
import { flagsOf, type Flag, type PassengerRecord, type TripStatus } from '../projections/records.js';
import { sumOf } from '../projections/statistics.js';
import type { Run } from '../run/run.js';

type Copied = 'seq' | 'status' | 'shuttle' | 'party' | 'legs' | 'rideMetres' | 'lateSeconds';
type Amounts = `${'credit' | 'rounding' | 'charged' | 'recorded' | 'quote' | 'solo'}Micros`;

/** Someone who boarded or, in an imported table, any row. `seq` is the event that ended their trip. */
export interface LedgerEntry extends Readonly<Pick<PassengerRecord, Copied | Amounts>> {
  readonly passenger: string;
  /** The sum of their shares. */
  readonly fareMicros: number;
  readonly flags: readonly Flag[];
  /** In an imported table: the row's line, and why it is no ride. */
  readonly line?: number;
  readonly reason?: string | null;
}

/** Some rows of a record, and what they were charged. */
export interface RecordPart {
  readonly rows: number;
  readonly micros: number;
}

/** How an imported table's own total comes about. The four parts add up to `total`. */
export interface RecordAccount {
  readonly rides: RecordPart;
  /** Those who cancelled, did not show up or were not served. */
  readonly fees: RecordPart;
  readonly refunds: RecordPart;
  readonly setAside: RecordPart;
  readonly setAsideByReason: Readonly<Record<string, RecordPart>>;
  readonly total: RecordPart;
}

export interface LedgerTotals {
  readonly loadedMetres: number;
  /** The shuttles' side: the cost of every leg completed. */
  readonly legCostMicros: number;
  /** The riders' side: every share. */
  readonly fareMicros: number;
  /** The shares of those who boarded and never alighted. */
  readonly unsettledMicros: number;
  readonly creditMicros: number;
  readonly roundingMicros: number;
  readonly chargedMicros: number;
  /** In an import, what the operator really charged, and for how many rides that is known. */
  readonly recordedMicros: number | null;
  readonly recordedRides: number;
}

export interface Ledger {
  readonly tariff: Tariff;
  readonly estimated: boolean;
  /** The shares equal the legs' cost, and each charge is its shares less its credit plus its rounding. */
  readonly balanced: boolean;
  readonly totals: LedgerTotals;
  readonly flags: Readonly<Record<Flag, number> & { duplicate?: number }>;
  readonly record?: RecordAccount;
  readonly entries: readonly LedgerEntry[];
}

const NO_RIDE: readonly TripStatus[] = ['unroutable', 'cancelled', 'gave_up'];

const entryOf = (ride: PassengerRecord, tariff: Tariff): LedgerEntry => ({
  passenger: ride.id,
  seq: ride.seq,
  status: ride.status,
  shuttle: ride.shuttle,
  party: ride.party,
  legs: ride.legs,
  rideMetres: ride.rideMetres,
  lateSeconds: ride.lateSeconds,
  fareMicros: ride.sharesMicros,
  creditMicros: ride.creditMicros,
  roundingMicros: ride.roundingMicros,
  chargedMicros: ride.chargedMicros,
  recordedMicros: ride.recordedMicros,
  quoteMicros: ride.quoteMicros,
  soloMicros: ride.soloMicros,
  flags: flagsOf(ride, tariff),
  ...(ride.line !== undefined && { line: ride.line, reason: ride.reason }),
});

function accountOf(entries: readonly LedgerEntry[]): RecordAccount {
  const part = (rows: readonly LedgerEntry[]): RecordPart => ({
    rows: rows.length,
    micros: sumOf(rows, (row) => row.recordedMicros),
  });
  const unroutable = entries.filter(({ status }) => status === 'unroutable');
  const setAside = unroutable.filter(({ reason }) => reason !== 'refund');
  const reasons = [...new Set(setAside.map(({ reason }) => reason ?? ''))].sort();
  return {
    rides: part(entries.filter(({ status }) => !NO_RIDE.includes(status))),
    fees: part(entries.filter(({ status }) => status === 'cancelled' || status === 'gave_up')),
    refunds: part(unroutable.filter(({ reason }) => reason === 'refund')),
    setAside: part(setAside),
    setAsideByReason: Object.fromEntries(
      reasons.map((name) => [name, part(setAside.filter(({ reason }) => reason === name))]),
    ),
    total: part(entries),
  };
}

/** Its flags, and `duplicate` for a row that repeats another. */
export const flagNames = ({ flags, reason }: LedgerEntry): readonly string[] =>
  reason === 'duplicate' ? [...flags, reason] : flags;

const addsUp = ({ fareMicros, creditMicros, roundingMicros, chargedMicros }: LedgerEntry): boolean =>
  chargedMicros === null || chargedMicros === fareMicros - creditMicros + roundingMicros;

/** Every fare of a run, set against the cost of the legs driven. */
export function ledgerOf(projection: Projection): Ledger {
  const { tariff } = projection.settings;
  const { record } = projection;
  const shuttles = projection.shuttles();
  const entries: LedgerEntry[] = [];
  for (const ride of projection.eachPassenger())
    if (record || ride.boarded !== null) entries.push(entryOf(ride, tariff));
  // A ride in no known vehicle is its own only leg.
  const alone = entries.filter(({ shuttle }) => shuttle === null);
  const total = (amount: Amounts | 'fareMicros'): number => sumOf(entries, (entry) => entry[amount]);
  const flagged = (flag: Flag): number => sumOf(entries, (entry) => Number(entry.flags.includes(flag)));
  const recordedRides = sumOf(entries, (entry) =>
    Number(entry.recordedMicros !== null && !NO_RIDE.includes(entry.status)),
  );
  const totals: LedgerTotals = {
    loadedMetres:
      (sumOf(shuttles, (shuttle) => shuttle.loadedMillimetres) +
        sumOf(alone, (ride) => Math.round((ride.rideMetres ?? 0) * 1000))) /
      1000,
    legCostMicros: sumOf(shuttles, (shuttle) => shuttle.legCostMicros) + sumOf(alone, (ride) => ride.fareMicros),
    fareMicros: total('fareMicros'),
    unsettledMicros: sumOf(entries, (entry) => (entry.chargedMicros === null ? entry.fareMicros : 0)),
    creditMicros: total('creditMicros'),
    roundingMicros: total('roundingMicros'),
    chargedMicros: total('chargedMicros'),
    recordedMicros: entries.some((entry) => entry.recordedMicros !== null) ? total('recordedMicros') : null,
    recordedRides,
  };
  const meetsRecord = !record || !projection.finished || totals.recordedMicros === record.chargeMicros;
  return {
    tariff: { ...tariff },
    estimated: projection.distances === 'estimated',
    balanced: totals.legCostMicros === totals.fareMicros && entries.every(addsUp) && meetsRecord,
    totals,
    flags: {
      above_quote: flagged('above_quote'),
      above_solo: flagged('above_solo'),
      late: flagged('late'),
      ...(record && { duplicate: sumOf(entries, (entry) => Number(entry.reason === 'duplicate')) }),
    },
    ...(record && { record: accountOf(entries) }),
    entries,
  };
}

/** The ledger of all the events, when they end. */
export const toLedger = (run: Pick<Run, 'file'>): OperatorFunction<readonly LoggedEvent[], Ledger> =>
  pipe(toProjection(run), map(ledgerOf));

/** One row for each entry, and no row of totals, so that a column can be summed as it stands. */
export const ledgerCsv = ({ entries, tariff, record }: Ledger): Iterable<string> =>
  tabulate<LedgerEntry>(
    {
      id: (entry) => entry.passenger,
      status: (entry) => entry.status,
      shuttle: (entry) => entry.shuttle,
      party_size: (entry) => entry.party,
      legs: (entry) => entry.legs,
      ride_m: (entry) => entry.rideMetres,
      shares: (entry) => moneyCell(entry.fareMicros),
      credit: (entry) => moneyCell(entry.creditMicros),
      rounding: (entry) => moneyCell(entry.roundingMicros),
      fare: (entry) => moneyCell(entry.chargedMicros, tariff),
      quote: (entry) => moneyCell(entry.quoteMicros, tariff),
      solo_fare: (entry) => moneyCell(entry.soloMicros, tariff),
      recorded_fare: (entry) => (record ? chargeCell : moneyCell)(entry.recordedMicros, tariff),
      late_s: (entry) => entry.lateSeconds,
      flags: (entry) => flagNames(entry).join(' '),
      seq: (entry) => entry.seq,
      ...(record && { line: (entry) => entry.line, reason: (entry) => entry.reason }),
    },
    entries,
  );

const LEGS_WANTED = 4;

/** Each term outweighs those after it: shared, unflagged, a handful of legs, a price that fell, a large saving. */
function merit(ride: PassengerRecord, tariff: Tariff): number {
  const charged = ride.chargedMicros ?? 0;
  return (
    (ride.sharedLegs > 0 ? 1000 : 0) +
    (flagsOf(ride, tariff).length === 0 ? 100 : 0) -
    Math.min(9, Math.abs(ride.legs - LEGS_WANTED)) * 4 +
    (charged + tariff.minorUnitMicros < (ride.quoteMicros ?? 0) ? 6 : 0) +
    (ride.soloMicros ? Math.max(0, 1 - charged / ride.soloMicros) : 0)
  );
}

/** The passenger whose receipt best shows how legs are shared; undefined if nobody was delivered. */
export function examplePassenger(projection: Projection): string | undefined {
  let best: { id: string; merit: number } | undefined;
  for (const ride of projection.eachPassenger()) {
    if (ride.status !== 'delivered') continue;
    const candidate = { id: ride.id, merit: merit(ride, projection.settings.tariff) };
    if (best === undefined || candidate.merit > best.merit) best = candidate;
  }
  return best?.id;
}
