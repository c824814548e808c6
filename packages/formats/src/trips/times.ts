import { formatClock, seconds, type Seconds } from '@shuttles/core';
import { dateOfDay, DAY, instantsOf, offsetsIn, startOf, type Calendar } from '@shuttles/core/internal';
import { limits } from '../files/limits.js';
import type { Row } from '../tables/grid.js';
import { RowError, type Table } from '../tables/table.js';
import type { DateOrder, WrittenTime } from './written-time.js';
import {
  areColonlessClocks,
  colonlessClock,
  createMomentReader,
  dateInDigits,
  type TimeSettings,
} from './time-cells.js';
import { settingName } from './trip-table.js';

export interface TimeColumns {
  /** The time that a row is known by. Where it holds a date, the row's bare clock times fall on that day. */
  readonly main: number;
  readonly others: readonly (number | undefined)[];
  /** A column that holds the date alone. */
  readonly date?: number | undefined;
  /** The zone of times that state no offset, where the settings name none. */
  readonly usualZone?: string | undefined;
  /** The order of a date's numbers, where neither the settings nor any date shows it. */
  readonly usualOrder?: DateOrder | undefined;
}

/** A date so far from the others that the clock which wrote it must have been wrong. */
export class StrayDateError extends RowError {}

const SAMPLE_ROWS = 100;
/** A record of years may reach further from its median than the limit, so long as it has no longer gap than this. */
const LONGEST_GAP_DAYS = 60;
/** Of a ride or a wait that is taken to have passed midnight. */
const LONGEST_OVERNIGHT = 6 * 3600;

interface DatedMoment extends WrittenTime {
  readonly day: number;
}

const isDated = (moment: WrittenTime): moment is DatedMoment => moment.day !== undefined;
const localOf = ({ day = 0, seconds }: WrittenTime): number => day * DAY + seconds;
const roughInstant = (moment: WrittenTime): number => localOf(moment) - (moment.offset ?? 0);
const offsetText = (offset: number): string => `${offset < 0 ? '-' : '+'}${formatClock(Math.abs(offset)).slice(0, 5)}`;

/** What a table has of one day. */
interface DayCount {
  times: number;
  earliest: DatedMoment;
}

/** The first and last of the days that are not strays. */
function plausibleDays(counts: ReadonlyMap<number, DayCount>): [number, number] {
  const days = [...counts.keys()].sort((a, b) => a - b);
  let rest = [...counts.values()].reduce((sum, { times }) => sum + times, 0) / 2;
  const middle = days.findIndex((day) => (rest -= counts.get(day)?.times ?? 0) <= 0);
  const reach = (step: 1 | -1): number => {
    let at = middle;
    const near = (next = Infinity): boolean =>
      Math.abs(next - days[middle]!) <= limits.timeSpanSeconds / DAY || Math.abs(next - days[at]!) <= LONGEST_GAP_DAYS;
    while (near(days[at + step])) at += step;
    return days[at]!;
  };
  return [reach(-1), reach(1)];
}

/** Reads a table's times as seconds elapsed since the local midnight of its earliest day. */
export class Times {
  /** Undefined where the times have no dates. */
  readonly calendar: Calendar | undefined;
  /** Whether the times state more than one offset from UTC. */
  offsetsVary = false;
  private readonly cellMoment: (row: Row, column: number) => WrittenTime;
  private readonly hasColonlessClocks: () => boolean;
  private readonly columns: readonly number[];
  private days: readonly [number, number] = [0, 0];
  private withOffsets = false;
  private zoneNamed = false;
  private start = 0;

  constructor(
    private readonly table: Table,
    private readonly layout: TimeColumns,
    private readonly settings: TimeSettings,
  ) {
    const { main, others, date } = layout;
    this.columns = [...new Set([main, ...others])].filter((column) => column !== undefined);
    let colonless = settings.timeUnit === undefined ? undefined : false;
    this.hasColonlessClocks = () => (colonless ??= areColonlessClocks(table, this.columns));
    const written = createMomentReader(
      table,
      date === undefined ? this.columns : [...this.columns, date],
      settings,
      layout.usualOrder,
    );
    this.cellMoment = (row, column) =>
      (column !== date && this.hasColonlessClocks() && colonlessClock(table.text(row, column))) || written(row, column);
    this.calendar = this.hasDates() ? this.findCalendar() : undefined;
    if (this.calendar !== undefined) this.start = startOf(this.calendar);
  }

  /** In the hour that the clocks repeat, the earlier. */
  required(row: Row, column: number): Seconds {
    return this.readingsOf(row, column)[0]!;
  }

  optional(row: Row, column: number | undefined): Seconds | null {
    return this.table.has(row, column) ? this.required(row, column) : null;
  }

  /**
   * Times that should follow one another. Where a cell can be read in two ways, at a change of the clocks or as a bare
   * clock time past midnight, it is read so that they do, in the least time.
   */
  inOrder(row: Row, columns: readonly (number | undefined)[]): (Seconds | null)[] {
    const readings = columns.map((column) => (this.table.has(row, column) ? this.readingsOf(row, column) : [null]));
    const ways = readings.reduce<(Seconds | null)[][]>(
      (ways, times) => ways.flatMap((way) => times.map((time) => [...way, time])),
      [[]],
    );
    if (ways.length > 1) ways.sort((a, b) => spanOf(a) - spanOf(b) || 0);
    const times = ways[0] ?? [];
    let before = 0;
    return times.map((time, at) => {
      if (time === null) return null;
      const overnight =
        time < before && time + DAY - before <= LONGEST_OVERNIGHT && this.isBareClock(row, columns[at]!);
      return (before = overnight ? this.readingsOf(row, columns[at]!, 1)[0]! : time) as Seconds;
    });
  }

  private isBareClock(row: Row, column: number): boolean {
    return (
      !isDated(this.cellMoment(row, column)) &&
      (this.hasColonlessClocks() || /[:m]/i.test(this.table.text(row, column)))
    );
  }

  private readingsOf(row: Row, column: number, daysLater = 0): Seconds[] {
    const { table, calendar, days } = this;
    const moment = this.momentAt(row, column);
    const unlike = (what: string): RowError =>
      table.cellFault(row, column, `has ${what}, unlike the others`, 'Give every time one, or none.');
    if (calendar === undefined) {
      if (isDated(moment)) throw unlike('a date');
      if (moment.seconds <= limits.timeSpanSeconds) return [seconds(moment.seconds + daysLater * DAY)];
      const remedy = `Times count from midnight. For seconds since 1970, set ${settingName(this.settings, 'timeUnit')} to unix.`;
      throw table.cellFault(row, column, `is beyond the limit of ${limits.timeSpanSeconds / DAY} days`, remedy);
    }
    if (!isDated(moment)) throw unlike('no date');
    if ((moment.offset !== undefined) !== this.withOffsets && !this.zoneNamed)
      throw unlike(`${this.withOffsets ? 'no' : 'an'} offset from UTC`);
    if (moment.day < days[0] || moment.day > days[1] || moment.seconds > limits.timeSpanSeconds) {
      const problem = `is over ${limits.timeSpanSeconds / DAY} days from the middle of the file's dates`;
      throw new StrayDateError(table.cellFault(row, column, problem, 'Correct the date, or split the file.').fault);
    }
    const local = localOf(moment) + daysLater * DAY;
    const instants =
      moment.offset === undefined ? instantsOf(local, offsetsIn(calendar.timeZone)) : [local - moment.offset];
    return instants.map((instant) => seconds(Math.max(0, instant - this.start)));
  }

  private momentAt(row: Row, column: number): WrittenTime {
    const own = this.cellMoment(row, column);
    if (isDated(own)) return own;
    const { table, layout } = this;
    const main = column === layout.main || !table.has(row, layout.main) ? own : this.cellMoment(row, layout.main);
    const { day, offset } = isDated(main) || layout.date === undefined ? main : this.dateIn(row, layout.date);
    return { day, seconds: own.seconds, offset };
  }

  private dateIn(row: Row, column: number): WrittenTime {
    const moment = dateInDigits(this.table.text(row, column)) ?? this.cellMoment(row, column);
    if (isDated(moment)) return moment;
    const remedy = `Write it as 2026-03-04, or leave the column out by giving ${settingName(this.settings, 'columns.date')} an empty name.`;
    throw this.table.cellFault(row, column, 'is not a date', remedy);
  }

  /** Every time that can be read. The others are reported when their rows are. */
  private *moments(): Generator<WrittenTime> {
    for (const row of this.table.rows()) {
      for (const column of this.columns) {
        try {
          if (this.table.has(row, column)) yield this.momentAt(row, column);
        } catch (error) {
          if (!(error instanceof RowError)) throw error;
        }
      }
    }
  }

  private hasDates(): boolean {
    let [all, dated] = [0, 0];
    for (const moment of this.moments()) {
      if (isDated(moment)) dated += 1;
      if (++all === SAMPLE_ROWS * this.columns.length) break;
    }
    return dated > 0 && dated >= all / 2;
  }

  private findCalendar(): Calendar {
    const counts = new Map<number, DayCount>();
    let offsetsOverPlain = 0;
    let firstOffset: number | undefined;
    for (const moment of this.moments()) {
      if (!isDated(moment)) continue;
      offsetsOverPlain += moment.offset === undefined ? -1 : 1;
      if (moment.offset !== undefined) this.offsetsVary ||= moment.offset !== (firstOffset ??= moment.offset);
      const count = counts.get(moment.day) ?? { times: 0, earliest: moment };
      if (count.times++ === 0) counts.set(moment.day, count);
      if (roughInstant(moment) < roughInstant(count.earliest)) count.earliest = moment;
    }
    const [first, last] = (this.days = plausibleDays(counts));
    const earliest = [...counts]
      .flatMap(([day, count]) => (day >= first && day <= last ? count.earliest : []))
      .reduce((one, other) => (roughInstant(other) < roughInstant(one) ? other : one));
    this.withOffsets = offsetsOverPlain > 0;
    const named = this.settings.timeZone ?? (this.withOffsets ? undefined : this.layout.usualZone);
    this.zoneNamed = named !== undefined;
    const timeZone = named ?? (this.withOffsets ? offsetText(earliest.offset ?? 0) : null);
    if (earliest.offset === undefined || named === undefined) return { date: dateOfDay(earliest.day), timeZone };
    const instant = roughInstant(earliest);
    return { date: dateOfDay(Math.floor((instant + offsetsIn(named)(instant)) / DAY)), timeZone };
  }
}

/** From the first time to the last; infinite where they are out of order. */
function spanOf(times: readonly (Seconds | null)[]): number {
  const known = times.filter((time) => time !== null);
  return known.every((time, at) => time >= (known[at - 1] ?? time)) ? known.at(-1)! - known[0]! : Infinity;
}
