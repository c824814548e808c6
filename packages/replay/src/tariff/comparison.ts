import type { LoggedEvent, PriceList } from '@shuttles/core';
import type { Interval } from '@shuttles/core/internal';
import { map, pipe, type OperatorFunction } from 'rxjs';
import type { CsvColumns } from '../projections/csv.js';
import { fold } from '../streams/read-model.js';
import { toRides, type PricedRun } from './rides.js';
import { addBounds, groupingBy, inOrder, TopItems, type TariffLedgerOptions } from './tariff-ledger.js';
import { amountCell, receiptMaker } from './tariff-receipts.js';

/** One row of a run under two tariffs. Null stands for no price. */
export interface PriceChange {
  readonly passenger: string;
  readonly row: number;
  readonly group: string | null;
  readonly firstMicros: Interval | null;
  readonly secondMicros: Interval | null;
  /** The second price less the first; of ranges, the middles. */
  readonly changeMicros: number | null;
}

/** Of the rides that both tariffs price. Those who gain pay less under the second. Both sums are positive. */
export interface ChangeTotals {
  readonly rides: number;
  readonly firstMicros: Interval;
  readonly secondMicros: Interval;
  readonly gainers: number;
  readonly gainMicros: number;
  readonly losers: number;
  readonly lossMicros: number;
}

export interface TariffComparison extends ChangeTotals {
  readonly tariffs: readonly [PriceList, PriceList];
  readonly currency: string;
  /** The rows that are not compared. */
  readonly onlyFirst: number;
  readonly onlySecond: number;
  readonly neither: number;
  readonly groups: readonly (ChangeTotals & { readonly group: string })[];
  readonly largestGains: readonly PriceChange[];
  readonly largestLosses: readonly PriceChange[];
}

/** Every row of a run under two tariffs, as its trip ends. No charge is needed. */
export function toPriceChanges(
  run: PricedRun,
  tariffs: TariffComparison['tariffs'],
  { by }: Pick<TariffLedgerOptions, 'by'> = {},
): OperatorFunction<readonly LoggedEvent[], PriceChange[]> {
  const [underFirst, underSecond] = [receiptMaker(run, tariffs[0]), receiptMaker(run, tariffs[1])];
  const grouping = by === undefined ? undefined : groupingBy(run, by);
  return pipe(
    toRides(run, tariffs, by === undefined ? [] : [by]),
    map((rides) =>
      rides.map((ride) => {
        const receipt = underFirst(ride);
        const [first, second] = [receipt.price?.micros ?? null, underSecond(ride).price?.micros ?? null];
        return {
          passenger: receipt.passenger,
          row: receipt.row,
          group: grouping?.groupOf(receipt) ?? null,
          firstMicros: first,
          secondMicros: second,
          changeMicros: first && second && Math.round((second[0] - first[0] + second[1] - first[1]) / 2),
        };
      }),
    ),
  );
}

class ChangeTally implements ChangeTotals {
  rides = 0;
  firstMicros: [number, number] = [0, 0];
  secondMicros: [number, number] = [0, 0];
  gainers = 0;
  gainMicros = 0;
  losers = 0;
  lossMicros = 0;
}

function count(tally: ChangeTally, first: Interval, second: Interval, change: number): void {
  tally.rides += 1;
  addBounds(tally.firstMicros, first);
  addBounds(tally.secondMicros, second);
  tally.gainers += Number(change < 0);
  tally.gainMicros += Math.max(0, -change);
  tally.losers += Number(change > 0);
  tally.lossMicros += Math.max(0, change);
}

interface ComparisonBook {
  readonly whole: ChangeTally;
  readonly apart: Record<'onlyFirst' | 'onlySecond' | 'neither', number>;
  readonly groups: Map<string, ChangeTally>;
  readonly gains: TopItems<PriceChange>;
  readonly losses: TopItems<PriceChange>;
}

function enter(book: ComparisonBook, entry: PriceChange): ComparisonBook {
  const { firstMicros: first, secondMicros: second, changeMicros: change, group } = entry;
  if (first === null || second === null || change === null) {
    book.apart[first ? 'onlyFirst' : second ? 'onlySecond' : 'neither'] += 1;
    return book;
  }
  count(book.whole, first, second, change);
  if (change !== 0) book[change < 0 ? 'gains' : 'losses'].add(entry);
  if (group !== null) {
    const tally = book.groups.get(group) ?? new ChangeTally();
    book.groups.set(group, tally);
    count(tally, first, second, change);
  }
  return book;
}

/** Adds up what `toPriceChanges` gives, and emits the comparison once, at the end. */
export function toTariffComparison(
  run: PricedRun,
  tariffs: TariffComparison['tariffs'],
  { by, worst = 0 }: TariffLedgerOptions = {},
): OperatorFunction<readonly PriceChange[], TariffComparison[]> {
  const grouping = by === undefined ? undefined : groupingBy(run, by);
  const largest = (): TopItems<PriceChange> => new TopItems(worst, (entry) => Math.abs(entry.changeMicros ?? 0));
  return fold<ComparisonBook, TariffComparison, PriceChange>({
    initial: () => ({
      whole: new ChangeTally(),
      apart: { onlyFirst: 0, onlySecond: 0, neither: 0 },
      groups: new Map(),
      gains: largest(),
      losses: largest(),
    }),
    evolve: enter,
    finish: ({ whole, apart, groups, gains, losses }, emit) =>
      emit({
        tariffs,
        currency: run.started.settings.tariff.currency,
        ...whole,
        ...apart,
        groups: inOrder(groups, grouping, (group) => group.gainMicros + group.lossMicros),
        largestGains: gains.sorted(),
        largestLosses: losses.sorted(),
      }),
  });
}

const priceColumns = (run: PricedRun): CsvColumns<Pick<PriceChange, 'firstMicros' | 'secondMicros'>> => ({
  first_low: ({ firstMicros }) => amountCell(run, firstMicros && firstMicros[0]),
  first_high: ({ firstMicros }) => amountCell(run, firstMicros && firstMicros[1]),
  second_low: ({ secondMicros }) => amountCell(run, secondMicros && secondMicros[0]),
  second_high: ({ secondMicros }) => amountCell(run, secondMicros && secondMicros[1]),
});

export const priceChangeColumns = (run: PricedRun): CsvColumns<PriceChange> => ({
  id: ({ passenger }) => passenger,
  ...priceColumns(run),
  change: ({ changeMicros }) => amountCell(run, changeMicros),
  row: ({ row }) => row,
});

export const changeGroupColumns = (run: PricedRun): CsvColumns<TariffComparison['groups'][number]> => ({
  group: ({ group }) => group,
  rides: ({ rides }) => rides,
  ...priceColumns(run),
  gainers: ({ gainers }) => gainers,
  gain: ({ gainMicros }) => amountCell(run, gainMicros),
  losers: ({ losers }) => losers,
  loss: ({ lossMicros }) => amountCell(run, lossMicros),
});
