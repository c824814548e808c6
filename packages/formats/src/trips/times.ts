import { seconds, type Seconds } from '@shuttles/core';
import { limits } from '../files/limits.js';
import type { Row } from '../tables/grid.js';
import type { Table } from '../tables/table.js';
import { createMomentReader, dateInDigits, type TimeSettings } from './cell-moments.js';
import { DAY, type Moment } from './moment.js';
import { settingName } from './trip-settings.js';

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
