import { InputError } from '@shuttles/core';
import { dateOfDay, DAY, grouped, messageOf } from '@shuttles/core/internal';
import {
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type AsyncBuffer,
  type DecodedArray,
  type FileMetaData,
  type ParquetParsers,
  type SchemaElement,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { limits } from '../files/limits.js';
import { Spool } from '../files/spool.js';
import type { Grid, Row } from './grid.js';

const ROWS_A_BLOCK = 5000;
const PER_MILLISECOND = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

/** Timestamps stay numbers until they are spelled: millions of Date objects would fill memory. */
const parsers: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (value) => Number(value),
  timestampFromMicroseconds: (value) => Number(value / 1000n),
  timestampFromNanoseconds: (value) => Number(value / 1_000_000n),
  dateFromDays: dateOfDay,
};

const twoDigits = Array.from({ length: 100 }, (_, value) => String(value).padStart(2, '0'));

function clockText(milliseconds: number): string {
  const whole = Math.floor(milliseconds / 1000);
  const fraction = milliseconds % 1000 === 0 ? '' : `.${String(Math.floor(milliseconds % 1000)).padStart(3, '0')}`;
  return `${twoDigits[Math.floor(whole / 3600)]}:${twoDigits[Math.floor(whole / 60) % 60]}:${twoDigits[whole % 60]}${fraction}`;
}

function timestampText(milliseconds: number): string {
  const day = Math.floor(milliseconds / 1000 / DAY);
  return `${dateOfDay(day)} ${clockText(milliseconds - day * DAY * 1000)}`;
}

/** The fewest digits that give the same 32-bit number: 2.35, not 2.3499999046325684. */
function floatText(value: number): string {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(value);
}

const plainText = (value: unknown): string =>
  typeof value === 'object'
    ? JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part))
    : String(value).trim();

/** How a column's values are written, as they would be in a CSV file. */
function spellingOf({ type, converted_type: older, logical_type: logical }: SchemaElement): (value: never) => string {
  if (logical?.type === 'TIMESTAMP' || older?.startsWith('TIMESTAMP') || type === 'INT96') {
    const utc = logical?.type === 'TIMESTAMP' && logical.isAdjustedToUTC;
    return utc ? (value: number) => `${timestampText(value)}Z` : timestampText;
  }
  if (logical?.type === 'TIME' || older === 'TIME_MILLIS' || older === 'TIME_MICROS') {
    const unit = logical?.type === 'TIME' ? logical.unit : older === 'TIME_MILLIS' ? 'MILLIS' : 'MICROS';
    return (value: number | bigint) => clockText(Number(value) / PER_MILLISECOND[unit]);
  }
  // The library goes by the older annotation alone, which a writer may leave out.
  if (logical?.type === 'DATE' && older === undefined) return dateOfDay;
  return type === 'FLOAT' ? floatText : plainText;
}

interface ParquetFile {
  readonly file: AsyncBuffer;
  readonly metadata: FileMetaData;
}

/** Spools one column of one row group, and gives the positions of its blocks. */
async function spoolColumn(
  source: ParquetFile,
  column: SchemaElement,
  rows: { readonly rowStart: number; readonly rowEnd: number },
  spool: Spool,
): Promise<number[]> {
  const pages: DecodedArray[] = [];
  const onChunk = ({ columnData }: { columnData: DecodedArray }): number => pages.push(columnData);
  await parquetRead({ ...source, ...rows, columns: [column.name], compressors, parsers, onChunk });
  const spell = spellingOf(column);
  const blocks: number[] = [];
  let [cells, count]: [string[], number] = [[], 0];
  for (const page of pages) {
    for (const value of page as Iterable<never>) {
      cells.push(value === null || value === undefined || Number.isNaN(value) ? '' : spell(value));
      if (++count % ROWS_A_BLOCK > 0 && count < rows.rowEnd - rows.rowStart) continue;
      blocks.push(spool.add(JSON.stringify(cells)));
      cells = [];
    }
  }
  if (count !== rows.rowEnd - rows.rowStart) throw new Error(`column ${column.name} has the wrong number of values`);
  return blocks;
}

async function readGrid(file: AsyncBuffer, name: string, spool: Spool, pause?: () => Promise<void>): Promise<Grid> {
  const metadata = await parquetMetadataAsync(file, { parsers });
  if (metadata.row_groups.reduce((sum, group) => sum + Number(group.num_rows), 0) > limits.tableRows) {
    const problem = `the table is longer than the limit of ${grouped(limits.tableRows)} rows`;
    throw new InputError({ file: name, problem, remedy: 'Split it, by day or by area.' });
  }
  const columns = parquetSchema(metadata).children.map(({ element }) => element);
  /** For each block of rows, the position of each column's part of it. */
  const blocks: number[][] = [];
  let rowStart = 0;
  for (const group of metadata.row_groups.filter(({ num_rows }) => num_rows > 0)) {
    const rowEnd = rowStart + Number(group.num_rows);
    const first = blocks.length;
    for (const column of columns) {
      const positions = await spoolColumn({ file, metadata }, column, { rowStart, rowEnd }, spool);
      positions.forEach((position, block) => (blocks[first + block] ??= []).push(position));
      await pause?.();
    }
    rowStart = rowEnd;
  }
  function* rows(): Generator<Row> {
    let line = 1;
    for (const positions of blocks) {
      const parts = positions.map((position) => JSON.parse(spool.get(position)) as string[]);
      for (let at = 0; at < (parts[0]?.length ?? 0); at++) {
        const row = { line: ++line, cells: parts.map((part) => part[at] ?? '') };
        if (row.cells.some(Boolean)) yield row;
      }
    }
  }
  const header = { line: 1, cells: columns.map((column) => column.name.trim()) };
  return { header, pointIsDecimal: true, lines: rowStart + 1, rows, close: () => spool.close() };
}

/** A Parquet file, with its rows numbered as if under a header. One column of one row group is in memory at a time. */
export async function readParquet(file: AsyncBuffer, name: string, pause?: () => Promise<void>): Promise<Grid> {
  const spool = new Spool();
  let stopped: unknown;
  const heed = async (): Promise<void> => pause?.().catch((reason: unknown) => Promise.reject((stopped = reason)));
  try {
    return await readGrid(file, name, spool, heed);
  } catch (error) {
    spool.close();
    if (error === stopped || error instanceof InputError || (error instanceof Error && error.cause)) throw error;
    const problem = `the Parquet file is damaged, cut short or encrypted (${messageOf(error)})`;
    throw new InputError({ file: name, problem, remedy: 'Download or write it again.' });
  }
}
