import { formatMoney, type Tariff } from '@shuttles/core';
import { formatCsv, type CsvCell } from './csv.js';

/** A table's columns by name, in order. */
export type Columns<Row> = Readonly<Record<string, (row: Row) => CsvCell>>;

export function tabulate<Row>(columns: Columns<Row>, rows: readonly Row[]): string {
  const cells = Object.values(columns);
  return formatCsv([Object.keys(columns), ...rows.map((row) => cells.map((cell) => cell(row)))]);
}

/** Without a tariff, every millionth is kept. */
export const moneyCell = (micros: number | null, tariff?: Tariff): string | null =>
  micros === null ? null : formatMoney(micros, tariff);
