import { DAY } from '@shuttles/core/internal';
import type { Row } from '../tables/grid.js';
import type { Table } from '../tables/table.js';
import { orderShownBy, parseMoment, type DateOrder, type WrittenTime } from './written-time.js';
import { settingName, type TimeUnit, type TripTableSettings } from './trip-table.js';

export type TimeSettings = Pick<TripTableSettings, 'dateOrder' | 'timeUnit' | 'timeZone' | 'nameSetting'>;

const SPREADSHEET_DAYS_TO_1970 = 25_569;
/** The years 2000 to 2099, as a spreadsheet counts days. */
const SPREADSHEET_CENTURY = [36_526, 73_051] as const;
const FINER_THAN_MILLISECONDS = /[.,]\d{3}\d*[1-9]/;

const undated = (seconds: number): WrittenTime => ({ day: undefined, seconds, offset: undefined });

const momentIn: Record<TimeUnit, (value: number) => WrittenTime> = {
  seconds: undated,
  minutes: (value) => undated(value * 60),
  hours: (value) => undated(value * 3600),
  unix: (value) => {
    // So many seconds would lie beyond the year 5000: these are milliseconds, or finer still.
    let seconds = value;
    while (seconds > 1e11) seconds /= 1000;
    return { day: Math.floor(seconds / DAY), seconds: seconds % DAY, offset: 0 };
  },
  spreadsheet: (value) => {
    // Spreadsheets export these with too few digits for fractions of a second.
    const seconds = Math.round((value % 1) * DAY);
    const day = Math.floor(value) - SPREADSHEET_DAYS_TO_1970;
    return day < 0 ? undated(Math.floor(value) * DAY + seconds) : { day, seconds, offset: undefined };
  },
};

/** In a column of dates alone, 20260304 and a spreadsheet's 46085 cannot be seconds. */
export function dateInDigits(text: string): WrittenTime | undefined {
  if (/^\d{5}$/.test(text)) return momentIn.spreadsheet(Number(text));
  return /^\d{8}$/.test(text) ? parseMoment(`${text}T000000`, () => 'ymd') : undefined;
}

/** 0730, as dispatchers and timetables write 07:30. */
export function colonlessClock(text: string): WrittenTime | undefined {
  const [clock, hours, minutes] = /^([0-2]\d)([0-5]\d)$/.exec(text) ?? [];
  return clock ? undated(Number(hours) * 3600 + Number(minutes) * 60) : undefined;
}

/** Nobody writes seconds so: every time has that form, and one begins with a 0. */
export function areColonlessClocks(table: Table, columns: readonly number[]): boolean {
  let isPadded = false;
  for (const row of table.rows()) {
    for (const text of columns.map((column) => table.text(row, column))) {
      if (/\d/.test(text) && colonlessClock(text) === undefined) return false;
      isPadded ||= text.startsWith('0');
    }
  }
  return isPadded;
}

/** Reads single cells as times, settling from the whole of `columns` what one cell leaves open. */
export function createMomentReader(
  table: Table,
  columns: readonly number[],
  settings: TimeSettings,
  usualOrder?: DateOrder,
): (row: Row, column: number) => WrittenTime {
  let order: DateOrder | null | undefined = settings.dateOrder;
  let unitChecked = settings.timeUnit !== undefined;

  function findOrder(): DateOrder | null {
    for (const row of table.rows()) {
      for (const column of columns) {
        const found = orderShownBy(table.text(row, column));
        if (found !== undefined) return found;
      }
    }
    return usualOrder ?? null;
  }

  function orderFor(row: Row, column: number, alike: boolean): DateOrder {
    if (order === undefined) order = findOrder();
    if (order !== null || alike) return order ?? 'dmy';
    const remedy = `Set ${settingName(settings, 'dateOrder')} to dmy (day first), mdy (month first) or ymd (year first).`;
    throw table.doubt(row, column, 'is ambiguous: no date in the file shows which number is the day', remedy);
  }

  /** A date that has lost its format is a number too: all of a column's would fall within a minute. */
  function refuseSpreadsheetDays(row: Row, column: number): void {
    unitChecked = true;
    let [least, most] = [Infinity, -Infinity];
    for (const each of table.rows()) {
      const value = table.spelledNumber(each, column, Infinity);
      if (!Number.isNaN(value)) [least, most] = [Math.min(least, value), Math.max(most, value)];
    }
    const dates = least >= SPREADSHEET_CENTURY[0] && most < SPREADSHEET_CENTURY[1] && most - least < 60;
    if (!dates && most >= 1) return;
    const remedy = `Set ${settingName(settings, 'timeUnit')} to spreadsheet or seconds.`;
    throw table.doubt(row, column, 'could be seconds, or days as a spreadsheet counts them', remedy);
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
