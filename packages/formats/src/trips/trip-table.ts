import { InputError } from '@shuttles/core';
import { quote } from '../files/quote.js';
import { readTable } from '../tables/read-table.js';
import type { Table } from '../tables/table.js';
import { settingName, type TripTableSettings } from './trip-settings.js';

/** Each column that a reader understands, with the other names that it goes by. */
export type ColumnNames<Column extends string> = Readonly<Record<Column, readonly string[]>>;

export interface TripTable<Column extends string> {
  readonly table: Table;
  readonly settings: TripTableSettings<Column>;
  find(column: Column): number | undefined;
  need(column: Column): number;
}

/** Opens a table and finds its columns, by the user's mapping first and then by their usual names. */
export async function readTripTable<Column extends string>(
  path: string,
  names: ColumnNames<Column>,
  settings: TripTableSettings<Column>,
): Promise<TripTable<Column>> {
  const mapping = new Map<string, string | undefined>(Object.entries(settings.columns ?? {}));
  const setting = (column: string): string => settingName(settings, `columns.${column}`);
  for (const column of mapping.keys()) {
    if (Object.hasOwn(names, column)) continue;
    const remedy = `The columns are: ${Object.keys(names).join(', ')}.`;
    throw new InputError({ place: setting(column), problem: 'there is no such column to map', remedy });
  }
  const mappedNames = [...mapping.values()].flatMap((name) => (name ? [name] : []));
  const usualNames = Object.entries<readonly string[]>(names).flat(2);
  const table = await readTable(path, [...mappedNames, ...usualNames], settings);
  const taken = new Set(mappedNames.map((name) => table.findColumn(name)));

  function find(column: Column): number | undefined {
    const name = mapping.get(column);
    if (name === '') return undefined;
    if (name === undefined) {
      const free = [column, ...names[column]].find((usual) => {
        const found = table.findColumn(usual);
        return found !== undefined && !taken.has(found);
      });
      return free === undefined ? undefined : table.findColumn(free);
    }
    const found = table.findColumn(name);
    if (found === undefined) throw table.missingColumn(quote(name), `Correct ${setting(column)}.`);
    return found;
  }

  function need(column: Column): number {
    const found = find(column);
    if (found !== undefined) return found;
    throw table.missingColumn(column, `Name a column ${column}, or give its name with ${setting(column)}.`);
  }

  return { table, settings, find, need };
}
