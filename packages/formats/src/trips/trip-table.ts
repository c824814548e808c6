import { InputError } from '@shuttles/core';
import { isTimeZone, quoted } from '@shuttles/core/internal';
import { limits } from '../files/limits.js';
import { columnKey, type Row } from '../tables/grid.js';
import { readTable } from '../tables/read-table.js';
import type { Table, TableSettings } from '../tables/table.js';
import { layoutMarks, layoutOf, type TableLayout } from './layouts.js';
import type { DateOrder } from './written-time.js';

/** What a plain number means in a column of times. `spreadsheet` is days since 1900; `unix` is seconds since 1970. */
export type TimeUnit = 'seconds' | 'minutes' | 'hours' | 'spreadsheet' | 'unix';

/** How to read a table of trips, wanted or recorded. A file that leaves no doubt needs none of these. */
export interface TripTableSettings<Column extends string = string> extends TableSettings {
  /** The file's own name for a column, or "" to leave one out. */
  readonly columns?: Readonly<Partial<Record<Column, string | undefined>>> | undefined;
  readonly dateOrder?: DateOrder | undefined;
  readonly timeUnit?: TimeUnit | undefined;
  /** That of the local clock, such as `America/New_York`. With it, times are right across a change of the clocks. */
  readonly timeZone?: string | undefined;
  /** Whether the longitude columns hold latitudes, and the reverse. */
  readonly swapCoordinates?: boolean | undefined;
  /** Metres; a place farther than this from any road is off the map. */
  readonly maxSnap: number;
}

/** What the user calls a setting. */
export const settingName = (settings: TableSettings, key: string): string => settings.nameSetting?.(key) ?? key;

/** Each column that a reader understands, with the other names that it goes by. */
export type ColumnNames<Column extends string> = Readonly<Record<Column, readonly string[]>>;

export interface TripTable<Column extends string> {
  readonly table: Table;
  readonly settings: TripTableSettings<Column>;
  readonly layout: TableLayout | undefined;
  /** The positions of the columns that the user leaves out. They are never found. */
  readonly dropped: ReadonlySet<number>;
  find(column: Column): number | undefined;
  need(column: Column): number;
}

function columnsNamed(table: Table, name: string, setting: string): number[] {
  const found = table.header.cells.flatMap((cell, column) => (columnKey(cell) === columnKey(name) ? column : []));
  if (found.length === 0) throw table.missingColumn(quoted(name), `Correct ${setting}.`);
  return found;
}

/** Opens a table and finds its columns, by the user's mapping first, then by its layout or their usual names. */
export async function readTripTable<Column extends string>(
  path: string,
  names: ColumnNames<Column>,
  settings: TripTableSettings<Column> & { readonly drop?: readonly string[] | undefined },
  pause?: () => Promise<void>,
): Promise<TripTable<Column>> {
  if (settings.timeZone !== undefined && !isTimeZone(settings.timeZone)) {
    const problem = `${quoted(String(settings.timeZone))} is not a known time zone`;
    const remedy = 'Write a name such as Europe/Rome or America/New_York, or an offset such as +01:00.';
    throw new InputError({ place: settingName(settings, 'timeZone'), problem, remedy });
  }
  const mapping = new Map<string, string | undefined>(Object.entries(settings.columns ?? {}));
  const setting = (column: string): string => settingName(settings, `columns.${column}`);
  for (const column of mapping.keys()) {
    if (Object.hasOwn(names, column)) continue;
    const remedy = `The columns are: ${Object.keys(names).join(', ')}.`;
    throw new InputError({ place: setting(column), problem: 'there is no such column to map', remedy });
  }
  const mappedNames = [...mapping.values()].flatMap((name) => (name ? [name] : []));
  const usualNames = Object.entries<readonly string[]>(names).flat(2);
  const table = await readTable(path, [...mappedNames, ...usualNames, ...layoutMarks], settings, pause);
  const layout = layoutOf(table);
  const dropped = new Set(settings.drop?.flatMap((name) => columnsNamed(table, name, settingName(settings, 'drop'))));
  const taken = new Set([...mappedNames.map((name) => table.findColumn(name)), ...dropped]);

  function find(column: Column): number | undefined {
    const name = mapping.get(column);
    if (name === '') return undefined;
    if (name === undefined) {
      const free = (layout?.columns?.[column] ?? [column, ...names[column]]).find((usual) => {
        const found = table.findColumn(usual);
        return found !== undefined && !taken.has(found);
      });
      return free === undefined ? undefined : table.findColumn(free);
    }
    const found = table.findColumn(name);
    if (found === undefined) throw table.missingColumn(quoted(name), `Correct ${setting(column)}.`);
    return dropped.has(found) ? undefined : found;
  }

  function need(column: Column): number {
    const found = find(column);
    if (found !== undefined) return found;
    throw table.missingColumn(column, `Name a column ${column}, or give its name with ${setting(column)}.`);
  }

  return { table, settings, layout, dropped, find, need };
}

/** A cell that names someone or something. */
export function idIn(table: Table, row: Row, column: number): string {
  const id = table.filled(row, column).replaceAll('\u00a0', ' ');
  if (id.length <= limits.idCharacters) return id;
  throw table.cellFault(row, column, `is longer than the limit of ${limits.idCharacters} characters`, 'Shorten it.');
}

/** Reads each row's own id, refusing a repeat. Without a column, rows are numbered from 1. */
export function createIdReader(table: Table, column: number | undefined, remedy: string): (row: Row) => string {
  let count = 0;
  if (column === undefined) return () => String(++count);
  const lineOfId = new Map<string, number>();
  return (row) => {
    const id = idIn(table, row, column);
    const earlier = lineOfId.get(id);
    if (earlier !== undefined) throw table.cellFault(row, column, `is already used on line ${earlier}`, remedy);
    lineOfId.set(id, row.line);
    return id;
  };
}

/** The number of people in a row: 1 where it does not say, and perhaps 0. */
export function partyIn(table: Table, row: Row, column: number | undefined): number {
  if (!table.has(row, column)) return 1;
  const party = table.number(row, column, limits.seats);
  if (Number.isInteger(party) && party >= 0 && party <= limits.seats) return party;
  throw table.cellFault(row, column, 'is not a number of people', `Write a whole number from 1 to ${limits.seats}.`);
}
