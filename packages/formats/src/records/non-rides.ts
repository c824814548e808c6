import { formatMoney } from '@shuttles/core';
import { grouped, groupedCount } from '@shuttles/core/internal';
import type { Row } from '../tables/grid.js';
import { unlessFaulty } from '../tables/table.js';
import { settingName } from '../trips/trip-table.js';
import type { Charges } from './charges.js';
import { MOST_NAMED, refuseImpossible, type ImpossibleRecord } from './recording.js';
import { unitNamedBy, type RideTable } from './ride-columns.js';
import type { RideRows, Unfit } from './ride-rows.js';

const TOTAL = /^(?:(?:grand |sub-?)?tota(?:ls?|le|al)|sum(?:me|a)?|gesamt)\b/i;
const FAULTY = ['impossible_times', 'unreadable'];

/** The rows that are set aside: how many for each reason, and the first few. */
export class SetAsideRows {
  private readonly reasons = new Map<string, { count: number; readonly first: ImpossibleRecord[] }>();

  add(line: number, { reason, detail }: Unfit): void {
    const rows = this.reasons.get(reason) ?? { count: 0, first: [] };
    this.reasons.set(reason, rows);
    rows.count += 1;
    if (rows.first.length < MOST_NAMED) rows.first.push({ line, problem: detail });
  }

  /** Stops where the user is strict, or the columns are probably wrong; otherwise gives one warning, or none. */
  judge({ table: { file }, settings }: RideTable, rowCount: number): string[] {
    const among = (reasons: readonly string[]): [first: ImpossibleRecord[], count: number] => {
      const found = reasons.flatMap((reason) => this.reasons.get(reason) ?? []);
      return [found.flatMap(({ first }) => first), found.reduce((sum, { count }) => sum + count, 0)];
    };
    const [all, faulty] = [among([...this.reasons.keys()]), among(FAULTY)];
    if (settings.strict) refuseImpossible(file, ...all);
    if (faulty[1] > rowCount / 2) {
      const share = `${grouped(faulty[1])} of ${groupedCount(rowCount, 'row')} cannot be read or cannot have happened`;
      refuseImpossible(
        file,
        ...faulty,
        `${share}. Check the columns, and name them with ${settingName(settings, 'columns')}.`,
      );
    }
    if (all[1] === 0) return [];
    const reasons = [...this.reasons]
      .sort(([, one], [, other]) => other.count - one.count)
      .map(
        ([reason, { count, first }]) =>
          `\n  ${grouped(count)} ${reason}, as on line ${first[0]!.line}: ${first[0]!.problem}`,
      );
    return [
      `${grouped(all[1])} of ${groupedCount(rowCount, 'row')} cannot be rides, and are set aside as unroutable:${reasons.join('')}`,
    ];
  }
}

/** Tells the lines that are no part of the record: units, a repeated header, totals. It keeps the sum of all the rest. */
export class OtherLines {
  sumMicros: number | null = null;
  private sumAtLastTotal = 0;
  private readonly lines: string[] = [];
  private readonly wrongTotals: string[] = [];
  private isFirst = true;

  constructor(
    private readonly rides: RideTable,
    private readonly reader: RideRows,
    private readonly charges: Charges,
  ) {}

  passesOver(row: Row): boolean {
    const kind = this.kindOf(row);
    this.isFirst = false;
    if (kind !== undefined) this.lines.push(`line ${row.line} (${kind})`);
    return kind !== undefined;
  }

  warnings(): string[] {
    const { lines } = this;
    const more = lines.length > MOST_NAMED ? ` and ${grouped(lines.length - MOST_NAMED)} more` : '';
    const note = lines.length === 0 ? [] : [`passed over ${lines.slice(0, MOST_NAMED).join(', ')}${more}.`];
    return [...note, ...this.wrongTotals.slice(0, MOST_NAMED)];
  }

  private kindOf(row: Row): string | undefined {
    const { table } = this.rides;
    const { request_time, pickup_time, dropoff_time, fare, currency, distance } = this.reader.columns;
    const { passenger, origin, status } = this.reader.columns;
    const times = [request_time, pickup_time, dropoff_time].map((column) => table.text(row, column));
    if (times.some((time) => /\d/.test(time))) return undefined;
    const filled = row.cells.filter(Boolean);
    const labels = row.cells.filter((cell, at) => at !== fare && at !== currency && /\p{L}/u.test(cell));
    if (row.cells.every((cell, at) => cell === table.text(table.header, at))) return 'the header again';
    if (labels.length === 1 && TOTAL.test(labels[0]!)) return this.total(row);
    if (filled.length === 1 && table.has(row, fare) && unlessFaulty(() => this.charges.read(row)) === this.sumMicros)
      return 'a total';
    if (filled.length === 1 && !table.has(row, fare) && /\s|^\W+$/.test(filled[0]!)) return 'a remark';
    const namesSomeone = !times.some(Boolean) && [passenger, origin, status].some((column) => table.has(row, column));
    if (!this.isFirst || namesSomeone || filled.some((cell) => /\d/.test(cell))) return undefined;
    this.charges.noteUnit(row, table.text(row, fare).replace(/[()[\]]/g, ''));
    this.reader.distanceUnit ??= unitNamedBy(table.text(row, distance));
    return 'units';
  }

  private total(row: Row): string {
    const [stated, sum] = [unlessFaulty(() => this.charges.read(row)) ?? null, this.sumMicros ?? 0];
    const money = (amount: number): string => formatMoney(amount).replace(/0{1,4}$/, '');
    if (stated !== null && stated !== sum && stated !== sum - this.sumAtLastTotal)
      this.wrongTotals.push(
        `the total on line ${row.line} is ${money(stated)}, but the rows above it add up to ${money(sum)}.`,
      );
    this.sumAtLastTotal = sum;
    return 'a total';
  }
}
