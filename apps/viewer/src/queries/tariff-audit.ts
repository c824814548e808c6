import {
  fold,
  parseTariff,
  streamBatches,
  toTariffLedger,
  toTariffReceipts,
  type Run,
  type TariffLedger,
  type TariffReceipt,
} from '@shuttles/replay';
import { connect, forkJoin, map, merge, mergeAll, takeWhile, type Observable, type OperatorFunction } from 'rxjs';
import { remembered, sampled } from './sharing.js';

const MOST_FLAGGED = 10_000;

/** A charge, and the price within the tariff's range that is nearest to it. */
export interface ChargePoint {
  readonly passenger: string;
  readonly priceMicros: number;
  readonly chargeMicros: number;
}

export interface TariffAudit {
  readonly progress: number;
  readonly ledger?: TariffLedger;
  /** Some of the rides that agree with the tariff. They lie along one line, so few are enough to draw it. */
  readonly agreeing?: readonly ChargePoint[];
}

const toAgreeing = (): OperatorFunction<readonly TariffReceipt[], ChargePoint[][]> =>
  fold<Map<string, ChargePoint>, ChargePoint[], TariffReceipt>({
    initial: () => new Map(),
    evolve: (points, { passenger, verdict, chargeMicros, differenceMicros }) => {
      if (verdict !== 'ok' || chargeMicros === null) return points;
      const priceMicros = chargeMicros - (differenceMicros ?? 0);
      const place = `${priceMicros.toPrecision(2)} ${chargeMicros.toPrecision(2)}`;
      return points.has(place) ? points : points.set(place, { passenger, priceMicros, chargeMicros });
    },
    finish: (points, emit) => emit([...points.values()]),
  });

/** `events` is the run's length, which tells a log that has grown from the one remembered. */
export const tariffAudit = remembered(
  (run: Run, text: string, by: string | null, events: number): Observable<TariffAudit> => {
    const tariff = parseTariff(text);
    return streamBatches(run).pipe(
      toTariffReceipts(run, tariff, by === null ? [] : [by]),
      connect((receipts) =>
        merge(
          receipts.pipe(map((batch) => ({ progress: (batch.at(-1)?.events.last ?? 0) / (events || run.length) }))),
          forkJoin({
            ledger: receipts.pipe(
              toTariffLedger(run, tariff, { by: by ?? undefined, worst: MOST_FLAGGED }),
              mergeAll(),
            ),
            agreeing: receipts.pipe(toAgreeing(), mergeAll()),
          }).pipe(map((audit) => ({ progress: 1, ...audit }))),
        ),
      ),
      takeWhile((step) => !('ledger' in step), true),
      sampled(),
    );
  },
);
