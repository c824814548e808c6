import { formatMoney, type Tariff } from '@shuttles/core';

/** Text is guarded against spreadsheets; a number is written as it is; null is an empty cell. */
export type CsvCell = string | number | boolean | null | undefined;

const PLAIN_NUMBER = /^-?(0|[1-9]\d{0,14})(\.\d+)?$/;
/** Apostrophes already there count too, so that two different texts never end up the same. */
const LIKE_A_FORMULA = /^[\s']*[=+\-@＝＋－＠]/;
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$|^\d+$/;

function field(cell: CsvCell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  if (PLAIN_NUMBER.test(cell)) return cell;
  const text = LIKE_A_FORMULA.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * Rows as CSV, the header among them. Text that a spreadsheet would run as a formula gets a leading
 * apostrophe, and digits that would not survive as a number (`007`, or more than 15) are quoted.
 */
export function formatCsv(rows: Iterable<readonly CsvCell[]>): string {
  let text = '';
  for (const row of rows) text += `${row.map(field).join(',')}\n`;
  return text;
}

/** A table's columns by name, in order. */
export type CsvColumns<Row> = Readonly<Record<string, (row: Row) => CsvCell>>;

const ROWS_AT_A_TIME = 500;

/** A table as CSV, in pieces: one of millions of rows is longer than a string may be. */
export function* tabulate<Row>(columns: CsvColumns<Row>, rows: Iterable<Row>): Generator<string> {
  const cells = Object.values(columns);
  let piece: CsvCell[][] = [Object.keys(columns)];
  for (const row of rows) {
    if (piece.push(cells.map((cell) => cell(row))) < ROWS_AT_A_TIME) continue;
    yield formatCsv(piece);
    piece = [];
  }
  yield formatCsv(piece);
}

/** Without a tariff, every millionth is kept. */
export const moneyCell = (micros: number | null, tariff?: Tariff): string | null =>
  micros === null ? null : formatMoney(micros, tariff);

/** In the currency's minor unit, unless that would round it. */
export const chargeCell = (micros: number | null, tariff: Tariff): string | null =>
  moneyCell(micros, (micros ?? 0) % tariff.minorUnitMicros === 0 ? tariff : undefined);
