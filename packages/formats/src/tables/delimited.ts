import { InputError } from '@shuttles/core';
import { grouped } from '@shuttles/core/internal';
import Papa from 'papaparse';
import { limits } from '../files/limits.js';
import { Spool } from '../files/spool.js';
import { chooseHeader, HEADER_SEARCH_ROWS, type Grid, type Row } from './grid.js';

const DELIMITERS = [',', ';', '\t', '|'];
const BLOCK_CHARACTERS = 200_000;

/** Excel's way to declare the delimiter, on the first line. */
const SEP_LINE = /^"?sep=(.)"?[,; \t]*(?=\n)/i;

interface ScannedRow extends Row {
  readonly badlyQuoted?: true;
}

function lineBreaks(text: string, start = 0, end = text.length): number {
  let count = 0;
  for (let at = text.indexOf('\n', start); at >= 0 && at < end; at = text.indexOf('\n', at + 1)) count += 1;
  return count;
}

/** Spools the text in blocks of whole lines that end in \n alone, and counts the lines. */
async function spoolLines(
  pieces: AsyncIterable<string>,
  spool: Spool,
  file: string,
  pause?: () => Promise<void>,
): Promise<number> {
  let [lines, rest, returns] = [0, '', ''];
  for await (const piece of pieces) {
    // A carriage return waits for what follows it.
    const text = returns + piece;
    returns = text.endsWith('\r\r') ? '\r\r' : text.endsWith('\r') ? '\r' : '';
    rest += text.slice(0, text.length - returns.length).replace(/\r{1,2}\n|\r/g, '\n');
    while (rest.length > BLOCK_CHARACTERS) {
      const end = rest.lastIndexOf('\n', BLOCK_CHARACTERS) + 1 || rest.indexOf('\n') + 1;
      if ((end || rest.length) > limits.lineCharacters + 1) {
        const problem = `the line is longer than the limit of ${grouped(limits.lineCharacters)} characters`;
        const remedy = 'Check that the file is a table, with one row a line.';
        throw new InputError({ file, place: `line ${lines + 1}`, problem, remedy });
      }
      if (end === 0) break;
      lines += lineBreaks(rest, 0, end);
      spool.add(rest.slice(0, end));
      rest = rest.slice(end);
    }
    await pause?.();
  }
  // Ctrl-Z ends files from some old programs.
  spool.add((rest.endsWith('\x1a') ? rest.slice(0, -1) : rest).trimEnd());
  return lines + lineBreaks(rest) + 1;
}

/** Papa Parse takes a quote for text unless it comes first in its cell. */
function withoutSpacesBeforeQuotes(text: string, delimiter: string): string {
  if (!text.includes(' "')) return text;
  const edge = `[\\n\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}]`;
  return text.replace(new RegExp(`(^|${edge}) *("[^"]*(?:""[^"]*){0,1000}")`, 'g'), '$1$2');
}

function trimmed(cells: string[]): boolean {
  let filled = false;
  for (let column = 0; column < cells.length; column++) {
    const cell = (cells[column] = cells[column]?.trim() ?? '');
    filled ||= cell !== '';
  }
  return filled;
}

/** The rows that hold something. A quoted cell may go on from one block into the next. */
function* scan(spool: Spool, delimiter: string): Generator<ScannedRow> {
  let [line, unclosed] = [1, ''];
  for (let block = 0; block < spool.length; block++) {
    const text = withoutSpacesBeforeQuotes(unclosed + spool.get(block), delimiter);
    const mayGoOn = block < spool.length - 1 && unclosed.length < limits.lineCharacters;
    const rows: ScannedRow[] = [];
    let position = 0;
    unclosed = '';
    if (!text.includes('"')) {
      // Each line is then a row, which spares Papa Parse its slow call for each.
      const { data } = Papa.parse<string[]>(text, { delimiter, newline: '\n' });
      for (const [nth, cells] of data.entries()) if (trimmed(cells)) yield { line: line + nth, cells };
      line += lineBreaks(text);
      continue;
    }
    Papa.parse<string[]>(text, {
      delimiter,
      newline: '\n',
      step: ({ data: cells, errors, meta }) => {
        if (mayGoOn && errors.some(({ code }) => code === 'MissingQuotes'))
          return void (unclosed = text.slice(position));
        if (errors.length > 0) rows.push({ line, cells, badlyQuoted: true });
        else if (trimmed(cells)) rows.push({ line, cells });
        line += lineBreaks(text, position, meta.cursor);
        position = meta.cursor;
      },
    });
    yield* rows;
  }
}

function firstRows(scanned: Iterable<Row>, afterLine: number): Row[] {
  const rows: Row[] = [];
  for (const row of scanned) if (row.line > afterLine && rows.push(row) >= HEADER_SEARCH_ROWS) break;
  return rows;
}

/** CSV, TSV and their kin. The delimiter is the one that makes the best header. Undefined for an empty file. */
export async function readDelimited(
  pieces: AsyncIterable<string>,
  file: string,
  knownNames: readonly string[],
  pause?: () => Promise<void>,
): Promise<Grid | undefined> {
  const spool = new Spool();
  const lines = await spoolLines(pieces, spool, file, pause);
  const start = spool.get(0);
  const declared = SEP_LINE.exec(start)?.[1];
  // A table is gone through several times, and a short one need not be parsed for each.
  const kept = new Map<string, readonly ScannedRow[]>();
  function scanned(delimiter: string): Iterable<ScannedRow> {
    if (spool.length !== 1) return scan(spool, delimiter);
    if (!kept.has(delimiter)) kept.set(delimiter, [...scan(spool, delimiter)]);
    return kept.get(delimiter)!;
  }
  const candidates = (declared === undefined ? DELIMITERS : [declared])
    .filter((delimiter, rank) => rank === 0 || start.includes(delimiter) || spool.get(1).includes(delimiter))
    .flatMap((source) => firstRows(scanned(source), declared ? 1 : 0).map((header) => ({ source, header })));
  const choice = chooseHeader(candidates, knownNames);
  if (choice === undefined) return undefined;
  const { source: delimiter, header } = choice;
  function* rows(): Generator<Row> {
    for (const row of scanned(delimiter)) {
      if (row.badlyQuoted && row.line >= header.line)
        throw new InputError({
          file,
          place: `line ${row.line}`,
          problem: 'a quoted cell is not closed, or text follows its closing quote',
          remedy: 'Close the quote, and write a quote inside a cell as "".',
        });
      if (row.line > header.line) yield row;
    }
  }
  return { header, pointIsDecimal: delimiter === ',', lines, rows, close: () => spool.close() };
}
