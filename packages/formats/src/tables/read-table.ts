import { open, stat } from 'node:fs/promises';
import { InputError } from '@shuttles/core';
import type { AsyncBuffer } from 'hyparquet';
import { decodePieces } from '../files/decode-text.js';
import { describeBytes, limits } from '../files/limits.js';
import { streamBytes } from '../files/read-file.js';
import { readDelimited } from './delimited.js';
import type { Grid } from './grid.js';
import { Table, type TableSettings } from './table.js';

const ZIP = '504b0304';
const PARQUET = '50415231';

/** Formats that are known by their first bytes, and are not read. */
const UNREAD: readonly (readonly [RegExp, string, string])[] = [
  [/^d0cf11e0/, 'an old .xls workbook, or one with a password', 'Save it as .xlsx without a password, or as CSV.'],
  [/^(?:28b52ffd|fd377a58|425a683[1-9]3141|377abcaf|04224d18)/, 'compressed, and not by gzip or zip', 'Unpack it.'],
  [/^4152524f5731/, 'an Arrow or Feather file', 'Save it as Parquet or CSV.'],
  [/^53514c69746520666f/, 'an SQLite database', 'Export its table as CSV.'],
];

interface TableRequest {
  readonly file: string;
  readonly knownNames: readonly string[];
  readonly settings: TableSettings;
  readonly warn: (warning: string) => void;
  readonly pause: (() => Promise<void>) | undefined;
}

type FileChunks = AsyncIterable<Buffer> | Iterable<Buffer>;

async function whole(chunks: FileChunks, file: string): Promise<Buffer> {
  const all: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > limits.fileBytes) {
      const problem = `the file is larger than the limit of ${describeBytes(limits.fileBytes)} for its kind`;
      throw new InputError({ file, problem, remedy: 'Unpack it, or save it as CSV or Parquet.' });
    }
    all.push(chunk);
  }
  return Buffer.concat(all);
}

async function isPlainParquet(file: string): Promise<boolean> {
  if (!(await stat(file)).isFile()) return false;
  const handle = await open(file);
  const { buffer } = await handle.read(Buffer.alloc(4), 0, 4, 0).finally(() => handle.close());
  return buffer.toString('hex') === PARQUET;
}

/** Parquet is read from its end, so one that is packed or piped must first come whole. */
async function parquetIn(chunks: FileChunks, file: string): Promise<AsyncBuffer> {
  if (await isPlainParquet(file)) return (await import('hyparquet')).asyncBufferFromFile(file);
  return new Uint8Array(await whole(chunks, file)).buffer;
}

async function gridIn(
  first: Buffer,
  chunks: FileChunks,
  request: TableRequest,
  unpacked = false,
): Promise<Grid | undefined> {
  const { file, knownNames, warn, pause } = request;
  const { encoding, sheet, decimalMark, nameSetting } = request.settings;
  const start = first.toString('hex', 0, 16);
  if (start.startsWith(PARQUET))
    return (await import('./parquet.js')).readParquet(await parquetIn(chunks, file), file, pause);
  if (start.startsWith(ZIP)) {
    const { loneFileIn, readWorkbook } = await import('./workbook.js');
    const bytes = await whole(chunks, file);
    const packed = unpacked ? undefined : loneFileIn(bytes, file);
    if (packed !== undefined) return gridIn(packed, [packed], request, true);
    return readWorkbook(bytes, { file, knownNames, decimalMark, sheet, sheetSetting: nameSetting?.('sheet') });
  }
  const [, kind, remedy = ''] = UNREAD.find(([mark]) => mark.test(start)) ?? [];
  if (kind !== undefined) throw new InputError({ file, problem: `this is ${kind}`, remedy });
  const text = decodePieces(chunks, { file, encoding, encodingSetting: nameSetting?.('encoding'), warn });
  return readDelimited(text, file, knownNames, pause);
}

/**
 * Reads CSV, TSV, Parquet or .xlsx, packed or not, going by content and not by name.
 * `knownNames` are the columns that the caller understands: the header is the row with the most of them.
 * `pause` is awaited now and then, and may throw to stop the reading.
 */
export async function readTable(
  file: string,
  knownNames: readonly string[],
  settings: TableSettings = {},
  pause?: () => Promise<void>,
): Promise<Table> {
  const warnings: string[] = [];
  const stream = streamBytes(file);
  try {
    const { value: first = Buffer.alloc(0) } = (await stream.next()) as IteratorResult<Buffer, undefined>;
    const chunks = (async function* (): AsyncGenerator<Buffer> {
      yield first;
      yield* stream;
    })();
    const grid = await gridIn(first, chunks, {
      file,
      knownNames,
      settings,
      pause,
      warn: (text) => warnings.push(text),
    });
    if (grid !== undefined) return new Table(file, grid, settings, warnings);
  } finally {
    await stream.return(undefined);
  }
  throw new InputError({ file, problem: 'the file is empty', remedy: 'It needs a header, and rows below it.' });
}
