import { InputError } from '@shuttles/core';
import { decodeText } from '../files/decode-text.js';
import { readBytes } from '../files/read-file.js';
import { readDelimited } from './delimited.js';
import type { Grid } from './grid.js';
import { Table, type TableSettings } from './table.js';

const ZIP = '504b0304';
const OLD_OFFICE = 'd0cf11e0';

async function readGrid(
  file: string,
  knownNames: readonly string[],
  { encoding, sheet, decimalMark, nameSetting }: TableSettings,
  warn: (warning: string) => void,
): Promise<Grid | undefined> {
  const bytes = await readBytes(file);
  switch (bytes.toString('hex', 0, 4)) {
    case ZIP: {
      const { readWorkbook } = await import('./workbook.js');
      return readWorkbook(bytes, { file, knownNames, decimalMark, sheet, sheetSetting: nameSetting?.('sheet') });
    }
    case OLD_OFFICE:
      throw new InputError({
        file,
        problem: 'this is an old .xls workbook, or one with a password',
        remedy: 'Save it as .xlsx without a password, or as CSV.',
      });
    default: {
      const text = await decodeText(bytes, { file, encoding, encodingSetting: nameSetting?.('encoding'), warn });
      return readDelimited(text, file, knownNames);
    }
  }
}

/**
 * Reads CSV, TSV or .xlsx, gzipped or not, going by content and not by name.
 * `knownNames` are the columns that the caller understands: the header is the row with the most of them.
 */
export async function readTable(
  path: string,
  knownNames: readonly string[],
  settings: TableSettings = {},
): Promise<Table> {
  const warnings: string[] = [];
  const grid = await readGrid(path, knownNames, settings, (warning) => warnings.push(warning));
  if (grid !== undefined) return new Table(path, grid, settings, warnings);
  throw new InputError({ file: path, problem: 'the file is empty', remedy: 'It needs a header, and rows below it.' });
}
