import { seconds, type Seconds } from '@shuttles/core';
import { limits } from '../files/limits.js';
import type { Row } from '../tables/grid.js';
import type { Table } from '../tables/table.js';
import { DAY, orderShownBy, parseMoment, type DateOrder, type Moment } from './moment.js';
import { settingName, type TimeUnit, type TripTableSettings } from './trip-table.js';

export type TimeSettings = Pick<TripTableSettings, 'dateOrder' | 'timeUnit' | 'nameSetting'>;

const SPREADSHEET_DAYS_TO_1970 = 25_569;
/** The years 2000 to 2099, as a spreadsheet counts days. */
const SPREADSHEET_CENTURY = [36_526, 73_051] as const;
const FINER_THAN_MILLISECONDS = /[.,]\d{3}\d*[1-9]/;

const undated = (seconds: number): Moment => ({ day: undefined, seconds, offset: undefined });

const momentIn: Record<TimeUnit, (value: number) => Moment> = {
  seconds: undated,
  minutes: (value) => undated(value * 60),
  hours: (value) => undated(value * 3600),
  unix: (value) => ({ day: Math.floor(value / DAY), seconds: value % DAY, offset: 0 }),
  spreadsheet: (value) => {
    // Spreadsheets export these with too few digits for fractions of a second.
    const seconds = Math.round((value % 1) * DAY);
    const day = Math.floor(value) - SPREADSHEET_DAYS_TO_1970;
    return day < 0 ? undated(Math.floor(value) * DAY + seconds) : { day, seconds, offset: undefined };
  },
};

/** In a column of dates alone, 20260304 and a spreadsheet's 46085 cannot be seconds. */
function dateInDigits(text: string): Moment | undefined {
  if (/^\d{5}$/.test(text)) return momentIn.spreadsheet(Number(text));
  return /^\d{8}$/.test(text) ? parseMoment(`${text}T000000`, () => 'ymd') : undefined;
}

/** Reads single cells as times, settling from the whole of `columns` what one cell leaves open. */
function createMomentReader(
  table: Table,
  columns: readonly number[],
  settings: TimeSettings,
): (row: Row, column: number) => Moment {
  let order: DateOrder | null | undefined = settings.dateOrder;
  let unitChecked = settings.timeUnit !== undefined;

  function findOrder(): DateOrder | null {
    let found: DateOrder | undefined;
    table.forEachRow((row) => columns.forEach((column) => (found ??= orderShownBy(table.text(row, column)))));
    return found ?? null;
  }

  function orderFor(row: Row, column: number, alike: boolean): DateOrder {
    if (order === undefined) order = findOrder();
    if (order !== null || alike) return order ?? 'dmy';
    const remedy = `Set ${settingName(settings, 'dateOrder')} to dmy (day first), mdy (month first) or ymd (year first).`;
    throw table.cellFault(row, column, 'is ambiguous: no date in the file shows which number is the day', remedy);
  }

  /** A date that has lost its format is a number too: all of a column's would fall within a minute. */
  function refuseSpreadsheetDays(row: Row, column: number): void {
    unitChecked = true;
    let [least, most] = [Infinity, -Infinity];
    table.forEachRow((each) => {
      const value = table.spelledNumber(each, column, Infinity);
      if (!Number.isNaN(value)) [least, most] = [Math.min(least, value), Math.max(most, value)];
    });
    const dates = least >= SPREADSHEET_CENTURY[0] && most < SPREADSHEET_CENTURY[1] && most - least < 60;
    if (!dates && most >= 1) return;
    const remedy = `Set ${settingName(settings, 'timeUnit')} to spreadsheet or seconds.`;
    throw table.cellFault(row, column, 'could be seconds, or days as a spreadsheet counts them', remedy);
  }

  return (row, column) => {
    const text = table.filled(row, column);
    const value = text.includes(':') ? NaN : table.spelledNumber(row, column, Infinity);
    if (value >= 0 && value < Infinity) {
      if (!unitChecked && FINER_THAN_MILLISECONDS.test(text)) refuseSpreadsheetDays(row, column);
      return momentIn[settings.timeUnit ?? 'seconds'](value);
    }
    const moment = parseMoment(text, (alike) => orderFor(row, column, alike));
    if (moment !== undefined) return moment;
    const remedy =
      'Write seconds since midnight (27000), a clock time (07:30) or a real date and time (2026-03-04 07:30).';
    throw table.cellFault(row, column, `is not a time${order ? ` (dates are read as ${order})` : ''}`, remedy);
  };
}

export interface TimeColumns {
  /** The time that every row has. Where it holds a date, the row's bare clock times fall on that day. */
  readonly main: number;
  readonly others: readonly (number | undefined)[];
  /** A column that holds the date alone. */
  readonly date?: number | undefined;
}

export interface Times {
  required(row: Row, column: number): Seconds;
  optional(row: Row, column: number | undefined): Seconds | null;
}

interface Earliest {
  readonly row: Row;
  readonly instant: number;
  readonly midnight: number;
  readonly hasOffset: boolean;
}

const instantOf = ({ day = 0, seconds, offset = 0 }: Moment): number => day * DAY + seconds - offset;

/** Reads a table's times as seconds since midnight of its earliest day, in the offset of its earliest time. */
export function createTimes(table: Table, { main, others, date }: TimeColumns, settings: TimeSettings): Times {
  const columns = [main, ...others].filter((column) => column !== undefined);
  const cellMoment = createMomentReader(table, date === undefined ? columns : [...columns, date], settings);
  let earliest: Earliest | undefined;

  function dayInDateColumn(row: Row, column: number): Moment {
    const moment = dateInDigits(table.text(row, column)) ?? cellMoment(row, column);
    if (moment.day !== undefined) return moment;
    const remedy = `Write it as 2026-03-04, or leave the column out by giving ${settingName(settings, 'columns.date')} an empty name.`;
    throw table.cellFault(row, column, 'is not a date', remedy);
  }

  function momentAt(row: Row, column: number): Moment {
    const own = cellMoment(row, column);
    if (own.day !== undefined) return own;
    const mainMoment = column === main ? own : cellMoment(row, main);
    const { day, offset } =
      mainMoment.day !== undefined || date === undefined ? mainMoment : dayInDateColumn(row, date);
    return { day, seconds: own.seconds, offset };
  }

  function findEarliest(dated: Row, datedMoment: Moment): Earliest {
    const hasOffset = datedMoment.offset !== undefined;
    let found: Earliest = { row: dated, instant: Infinity, midnight: 0, hasOffset };
    table.forEachRow((row) => {
      for (const column of columns) {
        if (!table.has(row, column)) continue;
        const moment = momentAt(row, column);
        const unlike = (what: string, has: boolean): Error =>
          table.cellFault(
            row,
            column,
            `has ${has ? 'an' : 'no'} ${what}, unlike a time on line ${dated.line}`,
            `Give every time its ${what}, or none.`,
          );
        if (moment.day === undefined) throw unlike('date', false);
        if ((moment.offset !== undefined) !== hasOffset) throw unlike('offset from UTC', !hasOffset);
        const instant = instantOf(moment);
        if (instant < found.instant) found = { row, instant, midnight: instant - moment.seconds, hasOffset };
      }
    });
    return found;
  }

  function required(row: Row, column: number): Seconds {
    const moment = momentAt(row, column);
    if (moment.day !== undefined) earliest ??= findEarliest(row, moment);
    const time = instantOf(moment) - (earliest?.midnight ?? 0);
    if (time <= limits.timeSpanSeconds) return seconds(time);
    const limit = `the limit of ${limits.timeSpanSeconds / DAY} days`;
    if (earliest !== undefined) {
      const problem = `is more than ${limit} after the earliest time, on line ${earliest.row.line}`;
      throw table.cellFault(row, column, problem, 'Correct the date, or split the file.');
    }
    const remedy = `Times count from midnight. For seconds since 1970, set ${settingName(settings, 'timeUnit')} to unix.`;
    throw table.cellFault(row, column, `is beyond ${limit}`, remedy);
  }

  return {
    required,
    optional: (row, column) => (table.has(row, column) ? required(row, column) : null),
  };
}
