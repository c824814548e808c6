import type { LoggedEvent, Tariff } from '@shuttles/core';
import { map, pipe, type OperatorFunction } from 'rxjs';
import { moneyCell, tabulate } from '../projections/csv.js';
import { toProjection, type Projection } from '../projections/projection.js';
import { flagsOf, type Flag, type PassengerRecord } from '../projections/records.js';
import { sumOf } from '../projections/statistics.js';
import type { Run } from '../run/run.js';

type Copied = 'seq' | 'status' | 'shuttle' | 'party' | 'legs' | 'rideMetres' | 'lateSeconds';
type Amounts = `${'credit' | 'rounding' | 'charged' | 'recorded' | 'quote' | 'solo'}Micros`;

/** Someone who boarded. `seq` is the event that ended their trip. */
export interface LedgerEntry extends Readonly<Pick<PassengerRecord, Copied | Amounts>> {
  readonly passenger: string;
  /** The sum of their shares. */
  readonly fareMicros: number;
  readonly flags: readonly Flag[];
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
  readonly flags: Readonly<Record<Flag, number>>;
  readonly entries: readonly LedgerEntry[];
}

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
});

const addsUp = ({ fareMicros, creditMicros, roundingMicros, chargedMicros }: LedgerEntry): boolean =>
  chargedMicros === null || chargedMicros === fareMicros - creditMicros + roundingMicros;

/** Every fare of a run, set against the cost of the legs driven. */
export function ledgerOf(projection: Projection): Ledger {
  const { tariff } = projection.settings;
  const shuttles = projection.shuttles();
  const entries: LedgerEntry[] = [];
  for (const ride of projection.eachPassenger()) if (ride.boarded !== null) entries.push(entryOf(ride, tariff));
  const total = (amount: Amounts | 'fareMicros'): number => sumOf(entries, (entry) => entry[amount]);
  const flagged = (flag: Flag): number => sumOf(entries, (entry) => Number(entry.flags.includes(flag)));
  const recordedRides = sumOf(entries, (entry) => Number(entry.recordedMicros !== null));
  const totals: LedgerTotals = {
    loadedMetres: sumOf(shuttles, (shuttle) => shuttle.loadedMillimetres) / 1000,
    legCostMicros: sumOf(shuttles, (shuttle) => shuttle.legCostMicros),
    fareMicros: total('fareMicros'),
    unsettledMicros: sumOf(entries, (entry) => (entry.chargedMicros === null ? entry.fareMicros : 0)),
    creditMicros: total('creditMicros'),
    roundingMicros: total('roundingMicros'),
    chargedMicros: total('chargedMicros'),
    recordedMicros: recordedRides === 0 ? null : total('recordedMicros'),
    recordedRides,
  };
  return {
    tariff: { ...tariff },
    estimated: projection.distances === 'estimated',
    balanced: totals.legCostMicros === totals.fareMicros && entries.every(addsUp),
    totals,
    flags: { above_quote: flagged('above_quote'), above_solo: flagged('above_solo'), late: flagged('late') },
    entries,
  };
}

/** The ledger of all the events, when they end. */
export const toLedger = (run: Pick<Run, 'file'>): OperatorFunction<readonly LoggedEvent[], Ledger> =>
  pipe(toProjection(run), map(ledgerOf));

/** One row for each entry, and no row of totals, so that a column can be summed as it stands. */
export const ledgerCsv = ({ entries, tariff }: Ledger): Iterable<string> =>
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
      recorded_fare: (entry) => moneyCell(entry.recordedMicros, tariff),
      late_s: (entry) => entry.lateSeconds,
      flags: (entry) => entry.flags.join(' '),
      seq: (entry) => entry.seq,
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
