import { InputError } from '@shuttles/core';
import { grouped } from '@shuttles/core/internal';
import { unzipSync, type UnzipFileInfo } from 'fflate';
import { describeBytes, limits } from '../files/limits.js';
import { chooseHeader, columnKey, HEADER_SEARCH_ROWS, type Grid, type Row } from './grid.js';
import type { DecimalMark } from './table.js';
import readXlsxFile, { type Sheet } from 'read-excel-file/universal';

export interface WorkbookOptions {
  readonly file: string;
  readonly knownNames: readonly string[];
  /** That of numbers typed as text. True numbers are spelled to match. */
  readonly decimalMark: DecimalMark | undefined;
  readonly sheet: string | undefined;
  readonly sheetSetting: string | undefined;
}

/** A cell that holds only a time of day, or a duration, is dated from one of these. */
const EPOCHS = [Date.UTC(1899, 11, 30), Date.UTC(1904, 0, 1)];
const HOUR = 3_600_000;
const ADDRESSED_TAG = /<(?:\w+:)?(?:row|c)\s(?:[^<>]*?\s)?r\s*=\s*["']([^"'<>]*)["']([^<>]*)/g;
const CELLS_A_ROW_COSTS = 8;

const columnNumber = (letters: string): number =>
  [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0);

/** The reader fills in every empty cell, so one far-flung cell can cost as much as a huge file. */
function cellsSpanned(xml: string): number {
  let [rows, columns] = [0, CELLS_A_ROW_COSTS];
  for (const [, address = '', rest = ''] of xml.matchAll(ADDRESSED_TAG)) {
    const [, letters = '', digits = Infinity] = /^([A-Z]*)(\d+)$/.exec(address) ?? [];
    rows = Math.max(rows, Number(digits));
    // A cell that has only a style widens nothing.
    if (!rest.endsWith('/')) columns = Math.max(columns, columnNumber(letters));
  }
  return rows * columns;
}

function refuseHugeWorkbook(bytes: Uint8Array, file: string): void {
  const refusal = (limit: string): InputError =>
    new InputError({
      file,
      problem: `the workbook is larger than the limit of ${limit}`,
      remedy: 'Save the sheet that you need as CSV.',
    });
  let size = 0;
  const sheets = unzipSync(bytes, {
    filter: ({ name, originalSize }) => {
      size += originalSize;
      if (size > limits.fileBytes) throw refusal(`${describeBytes(limits.fileBytes)} once decompressed`);
      return name.endsWith('.xml');
    },
  });
  const cells = Object.values(sheets).reduce((sum, xml) => sum + cellsSpanned(new TextDecoder().decode(xml)), 0);
  if (cells > limits.workbookCells) throw refusal(`${grouped(limits.workbookCells)} cells`);
}

/** The content of a zip archive that holds one file and so is no workbook. */
export function loneFileIn(bytes: Uint8Array, file: string): Buffer | undefined {
  const entries: UnzipFileInfo[] = [];
  try {
    unzipSync(bytes, { filter: (entry) => !/\/$|^__MACOSX|(^|\/)\./.test(entry.name) && entries.push(entry) < 0 });
    const [lone, other] = entries;
    if (lone === undefined || other !== undefined) return undefined;
    if (lone.originalSize <= limits.fileBytes) {
      const content = unzipSync(bytes, { filter: ({ name }) => name === lone.name })[lone.name];
      return content && Buffer.from(content.buffer, content.byteOffset, content.length);
    }
  } catch {
    return undefined;
  }
  const problem = `the file is larger than the limit of ${describeBytes(limits.fileBytes)} for a zip archive`;
  throw new InputError({ file, problem, remedy: 'Unpack it first.' });
}

async function readSheets(bytes: Uint8Array, { file, decimalMark }: WorkbookOptions): Promise<Sheet<string>[]> {
  try {
    refuseHugeWorkbook(bytes, file);
    // Numbers stay as they are written, since they may be ids.
    const parseNumber = (text: string): string => (decimalMark === 'comma' ? text.replace('.', ',') : text);
    return await readXlsxFile(new Uint8Array(bytes).buffer, { parseNumber });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError({
      file,
      problem: `this is not an .xlsx workbook, or it is damaged (${error instanceof Error ? error.message : 'unreadable'})`,
      remedy: 'Save it again as .xlsx or CSV. If it is a zip archive, unpack it first.',
    });
  }
}

function textOf(value: unknown): string {
  if (!(value instanceof Date)) return String(value ?? '').trim();
  // The reader rounds a day's fraction down, so a whole second can come out a millisecond short.
  const time = value.getTime() + (value.getUTCMilliseconds() === 999 ? 1 : 0);
  if (Number.isNaN(time)) return '#DATE!';
  const stamp = new Date(time).toISOString().slice(0, -1);
  const epoch = EPOCHS.find((start) => time >= start && time - start <= limits.timeSpanSeconds * 1000);
  return epoch === undefined ? stamp : `${Math.floor((time - epoch) / HOUR)}${stamp.slice(-10)}`;
}

const rowsOf = (sheet: Sheet<string>): Row[] =>
  sheet.data
    .map((cells, index) => ({ line: index + 1, cells: cells.map(textOf) }))
    .filter((row) => row.cells.some((cell) => cell !== ''));

/** The sheet of an .xlsx workbook that holds the table. Undefined where every sheet is empty. */
export async function readWorkbook(bytes: Uint8Array, options: WorkbookOptions): Promise<Grid | undefined> {
  const { file, knownNames, sheet: wanted, sheetSetting } = options;
  const all = await readSheets(bytes, options);
  const refuse = (problem: string, choices: readonly { sheet: string }[]): never => {
    const names = choices.map(({ sheet }) => `"${sheet}"`).join(', ');
    const remedy =
      sheetSetting === undefined ? `Keep only one of ${names}.` : `Set ${sheetSetting} to one of ${names}.`;
    throw new InputError({ file, problem, remedy });
  };
  const sheets = all
    .filter(({ sheet }) => wanted === undefined || sheet === wanted)
    .map((sheet) => ({ sheet: sheet.sheet, rows: rowsOf(sheet) }));
  if (wanted !== undefined && sheets.length === 0) refuse(`the workbook has no sheet "${wanted}"`, all);
  const candidates = sheets.flatMap((source) =>
    source.rows.slice(0, HEADER_SEARCH_ROWS).map((header) => ({ source, header })),
  );
  const choice = chooseHeader(candidates, knownNames);
  if (choice === undefined) return undefined;

  const { source, header } = choice;
  const known = new Set(knownNames.map(columnKey));
  const names = (row: Row): number => row.cells.filter((cell) => known.has(columnKey(cell))).length;
  const alike = new Set(candidates.filter((each) => names(each.header) === names(header)).map((each) => each.source));
  if (names(header) > 1 && alike.size > 1) refuse('more than one sheet holds such a table', [...alike]);
  const below = source.rows.filter((row) => row.line > header.line);
  return { header, pointIsDecimal: true, lines: below.at(-1)?.line ?? 1, rows: () => below };
}
