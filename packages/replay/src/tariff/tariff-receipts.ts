import { InputError, type FareVerdict, type LoggedEvent, type PriceList } from '@shuttles/core';
import {
  columnsIn,
  conditionsIn,
  judgeCharge,
  pricingUnder,
  shortened,
  type Price,
  type RideFacts,
} from '@shuttles/core/internal';
import { map, pipe, type OperatorFunction } from 'rxjs';
import { chargeCell, type CsvColumns } from '../projections/csv.js';
import type { TripStatus } from '../projections/records.js';
import type { Run } from '../run/run.js';
import { columnPosition, rideOf, toRides, unknownColumn, type PricedRun, type Ride } from './rides.js';

/** One row of a run under a tariff. A verdict says that the two disagree, not which of them is wrong. */
export interface TariffReceipt {
  readonly passenger: string;
  /** Its position in the input, from 0, and in an import its line in the file. */
  readonly row: number;
  readonly line: number | null;
  readonly status: TripStatus;
  readonly reason: string | null;
  readonly shuttle: string | null;
  /** The run's time at the pickup or, without one, when they wanted it. */
  readonly time: number;
  /** The record's own charge or, in a simulation, the fare. */
  readonly chargeMicros: number | null;
  readonly ride: RideFacts;
  /** Null where there was no ride. */
  readonly price: Price | null;
  readonly verdict: FareVerdict;
  /** How far the charge lies above the price's range, or below it. */
  readonly differenceMicros: number | null;
  /** The `seq` of the events that the ride's facts come from. */
  readonly events: {
    readonly request: number;
    readonly pickup: number | null;
    readonly legs: readonly number[];
    readonly last: number;
  };
}

/** Throws an InputError for a tariff that no ride of the run could be priced under. */
export function checkTariffFits(run: PricedRun, list: PriceList): void {
  const { settings, calendar } = run.started;
  const { currency } = settings.tariff;
  const tariff = `the tariff "${shortened(list.name)}"`;
  if (list.currency !== undefined && list.currency !== currency) {
    const problem = `the run is in ${currency}, and ${tariff} in ${list.currency}.`;
    const remedy = `Use a tariff in ${currency}. If the record's charges are in ${list.currency}, import it with --currency.`;
    throw new InputError({ file: run.file, problem, remedy });
  }
  if (calendar === undefined && conditionsIn(list).some(({ days, dates, notOn }) => days ?? dates ?? notOn)) {
    const remedy = 'Use records whose times have dates, or leave days, dates and notOn out of the tariff.';
    throw new InputError({ file: run.file, problem: `the run has no dates, and ${tariff} needs them.`, remedy });
  }
  const { ifMissing = {} } = list;
  const absent = columnsIn(list).find((name) => columnPosition(run, name) < 0 && !Object.hasOwn(ifMissing, name));
  if (absent === undefined) return;
  throw unknownColumn(run, absent, `Mend its name in ${tariff}, or give it a value there under ifMissing.`);
}

export function receiptMaker(run: PricedRun, list: PriceList): (ride: Ride) => TariffReceipt {
  checkTariffFits(run, list);
  const priceOf = pricingUnder(list, run.started.settings.tariff.minorUnitMicros);
  return ({ status, reason, request, pickup, legs, last, chargeMicros, facts }) => {
    const price = status === 'delivered' ? priceOf(facts) : null;
    const { verdict, differenceMicros } = judgeCharge(chargeMicros, price, list);
    return {
      passenger: request.passenger,
      row: request.row,
      line: request.record?.line ?? null,
      status,
      reason,
      shuttle: pickup?.type === 'PassengerBoarded' ? pickup.shuttle : null,
      time: pickup?.time ?? request.appears,
      chargeMicros,
      ride: facts,
      price,
      verdict,
      differenceMicros,
      events: { request: request.seq, pickup: pickup?.seq ?? null, legs: legs.map(({ seq }) => seq), last: last.seq },
    };
  };
}

/**
 * Every row of a run under a tariff, as its trip ends. It holds only the rides under way.
 * A receipt has the record's columns that the tariff reads, and any further `columns`.
 */
export function toTariffReceipts(
  run: PricedRun,
  tariff: PriceList,
  columns: readonly string[] = [],
): OperatorFunction<readonly LoggedEvent[], TariffReceipt[]> {
  const receiptFor = receiptMaker(run, tariff);
  return pipe(
    toRides(run, [tariff], columns),
    map((rides) => rides.map(receiptFor)),
  );
}

/** Throws an InputError if the run has no such passenger. */
export const tariffReceiptOf = (run: Run, tariff: PriceList, passenger: string): TariffReceipt =>
  receiptMaker(run, tariff)(rideOf(run, passenger, tariff));

export const isFlagged = ({ verdict }: Pick<TariffReceipt, 'verdict'>): boolean =>
  verdict === 'overcharged' || verdict === 'undercharged';

/** Why a row is `unchecked`, in a few words that many rows share. */
export function whyUnchecked({
  status,
  reason,
  price,
  chargeMicros,
}: Pick<TariffReceipt, 'status' | 'reason' | 'price' | 'chargeMicros'>): string {
  if (price === null) return `no ride: ${(status === 'unroutable' ? (reason ?? status) : status).replaceAll('_', ' ')}`;
  return chargeMicros === null
    ? 'no charge is recorded'
    : `the record lacks ${price.lacks?.replace(/, which (is empty|holds ".*")$/s, '')}`;
}

/** A row as a table lists it. */
export interface TariffEntry extends Omit<TariffReceipt, 'ride' | 'price' | 'events' | 'reason'> {
  readonly metres: number | null;
  readonly seconds: number | null;
  readonly lowMicros: number | null;
  readonly highMicros: number | null;
  /** Why it is `unchecked`. */
  readonly reason: string | null;
  /** The event that ended the trip. */
  readonly seq: number;
}

export function tariffEntryOf(receipt: TariffReceipt): TariffEntry {
  const { passenger, row, line, status, shuttle, chargeMicros, verdict, differenceMicros, ride, price } = receipt;
  return {
    passenger,
    row,
    line,
    status,
    shuttle,
    time: receipt.time,
    metres: price && ride.metres,
    seconds: price && ride.seconds,
    chargeMicros,
    lowMicros: price?.micros?.[0] ?? null,
    highMicros: price?.micros?.[1] ?? null,
    differenceMicros,
    verdict,
    reason: verdict === 'unchecked' ? whyUnchecked(receipt) : null,
    seq: receipt.events.last,
  };
}

export const amountCell = ({ started }: Pick<Run, 'started'>, micros: number | null): string | null =>
  chargeCell(micros, started.settings.tariff);

export const tariffEntryColumns = (run: Pick<Run, 'started'>): CsvColumns<TariffEntry> => ({
  id: (entry) => entry.passenger,
  status: (entry) => entry.status,
  charge: (entry) => amountCell(run, entry.chargeMicros),
  tariff_low: (entry) => amountCell(run, entry.lowMicros),
  tariff_high: (entry) => amountCell(run, entry.highMicros),
  difference: (entry) => amountCell(run, entry.differenceMicros),
  verdict: (entry) => entry.verdict,
  reason: (entry) => entry.reason,
  shuttle: (entry) => entry.shuttle,
  ride_m: (entry) => entry.metres,
  ride_s: (entry) => entry.seconds,
  row: (entry) => entry.row,
  line: (entry) => entry.line,
  seq: (entry) => entry.seq,
});
