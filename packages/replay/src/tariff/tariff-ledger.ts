import type { FareVerdict, PriceList } from '@shuttles/core';
import { DAY, FARE_VERDICTS, type Interval } from '@shuttles/core/internal';
import type { OperatorFunction } from 'rxjs';
import type { CsvColumns } from '../projections/csv.js';
import { ranked } from '../projections/statistics.js';
import { fold } from '../streams/read-model.js';
import { columnPosition, unknownColumn, type PricedRun } from './rides.js';
import {
  amountCell,
  isFlagged,
  tariffEntryOf,
  whyUnchecked,
  type TariffEntry,
  type TariffReceipt,
} from './tariff-receipts.js';

/** Rows counted by verdict. The money over and under is that of the rows with those verdicts; both are positive. */
export interface VerdictTotals {
  readonly rows: number;
  readonly verdicts: Readonly<Record<FareVerdict, number>>;
  readonly chargeMicros: number;
  readonly overMicros: number;
  readonly underMicros: number;
}

export interface TariffLedger extends VerdictTotals {
  readonly tariff: PriceList;
  readonly currency: string;
  /** The charges by verdict, which add up to `chargeMicros`. */
  readonly chargesMicros: Readonly<Record<FareVerdict, number>>;
  readonly uncheckedReasons: Readonly<Record<string, number>>;
  /** The rides that have a price, charged or not; then those of them whose vehicle is unknown, and so not shared. */
  readonly priced: number;
  readonly pricedAlone: number;
  /** What each line adds to the low ends of those prices, and to the high ends; and how many it changes. */
  readonly lines: readonly { readonly name: string; readonly rides: number; readonly micros: Interval }[];
  readonly roundingMicros: Interval;
  readonly revenueMicros: Interval;
  readonly groups: readonly (VerdictTotals & { readonly group: string })[];
  /** The largest difference first. */
  readonly flagged: readonly TariffEntry[];
}

export interface TariffLedgerOptions {
  /** `hour`, `day`, `vehicle`, `zone`, or a column that the receipts carry. */
  readonly by?: string | undefined;
  /** How many of the worst rows to keep; none by default. */
  readonly worst?: number | undefined;
}

type Grouped = Pick<TariffReceipt, 'ride' | 'shuttle' | 'time'>;

export interface Grouping {
  readonly groupOf: (receipt: Grouped) => string;
  /** Whether the groups' names give their order. */
  readonly inTime: boolean;
}

const GROUPINGS: Readonly<Record<string, Grouping['groupOf']>> = {
  hour: ({ ride }) => `${String(Math.floor(ride.clock / 3600)).padStart(2, '0')}:00`,
  day: ({ ride, time }) => ride.date ?? `day ${String(Math.floor(time / DAY) + 1).padStart(3, '0')}`,
  vehicle: ({ shuttle }) => shuttle ?? '',
  zone: ({ ride: { from } }) => (from === null ? '' : from.name === from.id ? from.id : `${from.name} (${from.id})`),
};

/** By the pickup. A column of the record comes before a built-in grouping of the same name. */
export function groupingBy(run: PricedRun, by: string): Grouping {
  if (columnPosition(run, by) >= 0) return { groupOf: ({ ride }) => ride.columns[by] ?? '', inTime: false };
  const groupOf = Object.hasOwn(GROUPINGS, by) ? GROUPINGS[by] : undefined;
  if (groupOf) return { groupOf, inTime: by === 'hour' || by === 'day' };
  throw unknownColumn(run, by, `Any run can be grouped by ${Object.keys(GROUPINGS).join(', ')}.`);
}

/** In order of time, or else the weightiest first. */
export const inOrder = <Totals>(
  groups: ReadonlyMap<string, Totals>,
  grouping: Grouping | undefined,
  weightOf: (totals: Totals) => number,
): (Totals & { group: string })[] =>
  [...groups]
    .map(([group, totals]) => ({ group, ...totals }))
    .sort(
      (one, other) => (grouping?.inTime ? 0 : weightOf(other) - weightOf(one)) || (one.group < other.group ? -1 : 1),
    );

/** Keeps the weightiest so many of what it is given. */
export class TopItems<Item extends { readonly row: number }> {
  private items: Item[] = [];

  constructor(
    private readonly most: number,
    private readonly weightOf: (item: Item) => number,
  ) {}

  add(item: Item): void {
    if (this.items.push(item) > 2 * this.most + 1000) this.items = this.sorted();
  }

  sorted(): Item[] {
    const { items, weightOf, most } = this;
    return items.sort((one, other) => weightOf(other) - weightOf(one) || one.row - other.row).slice(0, most);
  }
}

const byVerdict = (): Record<FareVerdict, number> =>
  Object.fromEntries(FARE_VERDICTS.map((verdict) => [verdict, 0])) as Record<FareVerdict, number>;

class VerdictTally implements VerdictTotals {
  rows = 0;
  verdicts = byVerdict();
  chargeMicros = 0;
  overMicros = 0;
  underMicros = 0;
}

function count(tally: VerdictTally, { verdict, chargeMicros, differenceMicros }: TariffReceipt): void {
  tally.rows += 1;
  tally.verdicts[verdict] += 1;
  tally.chargeMicros += chargeMicros ?? 0;
  if (verdict === 'overcharged') tally.overMicros += differenceMicros ?? 0;
  if (verdict === 'undercharged') tally.underMicros -= differenceMicros ?? 0;
}

export function addBounds(sum: [number, number], [low, high]: Interval): void {
  sum[0] += low;
  sum[1] += high;
}

class TariffBook {
  private readonly whole = new VerdictTally();
  private readonly groups = new Map<string, VerdictTally>();
  private readonly charges = byVerdict();
  private readonly reasons = new Map<string, number>();
  private readonly lines: { name: string; rides: number; micros: [number, number] }[];
  private readonly revenue: [number, number] = [0, 0];
  private readonly flagged: TopItems<TariffEntry>;
  private priced = 0;
  private pricedAlone = 0;

  constructor(
    private readonly tariff: PriceList,
    private readonly grouping: Grouping | undefined,
    worst: number,
  ) {
    this.lines = tariff.lines.map(({ name }) => ({ name, rides: 0, micros: [0, 0] }));
    this.flagged = new TopItems(worst, (entry) => Math.abs(entry.differenceMicros ?? 0));
  }

  add(receipt: TariffReceipt): this {
    count(this.whole, receipt);
    this.charges[receipt.verdict] += receipt.chargeMicros ?? 0;
    if (isFlagged(receipt)) this.flagged.add(tariffEntryOf(receipt));
    if (receipt.verdict === 'unchecked') {
      const reason = whyUnchecked(receipt);
      this.reasons.set(reason, (this.reasons.get(reason) ?? 0) + 1);
    }
    if (this.grouping) {
      const group = this.grouping.groupOf(receipt);
      const tally = this.groups.get(group) ?? new VerdictTally();
      this.groups.set(group, tally);
      count(tally, receipt);
    }
    this.addRevenue(receipt);
    return this;
  }

  private addRevenue({ price, shuttle }: TariffReceipt): void {
    if (!price?.micros) return;
    this.priced += 1;
    if (shuttle === null) this.pricedAlone += 1;
    addBounds(this.revenue, price.micros);
    price.lines.forEach(({ effectMicros }, at) => {
      const line = this.lines[at]!;
      addBounds(line.micros, effectMicros);
      if (effectMicros[0] !== 0 || effectMicros[1] !== 0) line.rides += 1;
    });
  }

  close(currency: string): TariffLedger {
    const { tariff, priced, pricedAlone, lines, revenue } = this;
    const rounding = (end: 0 | 1): number => lines.reduce((rest, line) => rest - line.micros[end], revenue[end]);
    return {
      tariff,
      currency,
      ...this.whole,
      chargesMicros: this.charges,
      uncheckedReasons: Object.fromEntries(ranked(this.reasons)),
      priced,
      pricedAlone,
      lines,
      roundingMicros: [rounding(0), rounding(1)],
      revenueMicros: revenue,
      groups: inOrder(this.groups, this.grouping, (group) => group.overMicros + group.underMicros),
      flagged: this.flagged.sorted(),
    };
  }
}

/** Adds up what `toTariffReceipts` gives, and emits the ledger once, at the end. */
export function toTariffLedger(
  run: PricedRun,
  tariff: PriceList,
  { by, worst = 0 }: TariffLedgerOptions = {},
): OperatorFunction<readonly TariffReceipt[], TariffLedger[]> {
  const grouping = by === undefined ? undefined : groupingBy(run, by);
  return fold<TariffBook, TariffLedger, TariffReceipt>({
    initial: () => new TariffBook(tariff, grouping, worst),
    evolve: (book, receipt) => book.add(receipt),
    finish: (book, emit) => emit(book.close(run.started.settings.tariff.currency)),
  });
}

type VerdictGroup = TariffLedger['groups'][number];

export const verdictGroupColumns = (run: PricedRun): CsvColumns<VerdictGroup> => ({
  group: ({ group }) => group,
  rows: ({ rows }) => rows,
  ...Object.fromEntries(FARE_VERDICTS.map((verdict) => [verdict, ({ verdicts }: VerdictGroup) => verdicts[verdict]])),
  charge: ({ chargeMicros }) => amountCell(run, chargeMicros),
  over: ({ overMicros }) => amountCell(run, overMicros),
  under: ({ underMicros }) => amountCell(run, underMicros),
});
