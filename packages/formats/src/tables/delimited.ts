import { InputError } from '@shuttles/core';
import Papa from 'papaparse';
import { limits } from '../files/limits.js';
import { chooseHeader, HEADER_SEARCH_ROWS, type Grid, type Row } from './grid.js';

const DELIMITERS = [',', ';', '\t', '|'];
const HEADER_SEARCH_CHARACTERS = 2 * limits.lineCharacters;

/** Excel's way to declare the delimiter, on the first line. */
const SEP_LINE = /^"?sep=(.)"?[,; \t]*(?=\n)/i;

function refuseLongLines(text: string, file: string): void {
  for (let start = 0; text.length - start > limits.lineCharacters;) {
    const end = text.lastIndexOf('\n', start + limits.lineCharacters);
    if (end < start)
      throw new InputError({
        file,
        place: `line ${1 + lineBreaks(text, 0, start)}`,
        problem: `the line is longer than the limit of ${limits.lineCharacters.toLocaleString('en')} characters`,
        remedy: 'Check that the file is a table, with one row a line.',
      });
    start = end + 1;
  }
}

function lineBreaks(text: string, start: number, end: number): number {
  let count = 0;
  for (let at = text.indexOf('\n', start); at >= 0 && at < end; at = text.indexOf('\n', at + 1)) count += 1;
  return count;
}

/** Papa Parse takes a quote for text unless it comes first in its cell and last in the file. */
function withoutSpacesAroundQuotes(text: string, delimiter: string): string {
  if (!text.includes(' "')) return text.trimEnd();
  const edge = `[\\n\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}]`;
  return text.replace(new RegExp(`(^|${edge}) *("[^"]*(?:""[^"]*){0,1000}")`, 'g'), '$1$2').trimEnd();
}

/** Calls `visit` with each row that holds something, until it returns false. */
function scan(text: string, delimiter: string, visit: (row: Row, wellQuoted: boolean) => boolean): void {
  const quoted = text.includes('"');
  let line = 1;
  let position = 0;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    // The fast mode would hold every line at once.
    fastMode: false,
    step: ({ data: cells, errors, meta }, parser) => {
      let filled = false;
      for (let column = 0; column < cells.length; column++) {
        const cell = (cells[column] = cells[column]?.trim() ?? '');
        filled ||= cell !== '';
      }
      if ((filled || errors.length > 0) && !visit({ line, cells }, errors.length === 0)) parser.abort();
      line += quoted ? lineBreaks(text, position, meta.cursor) : 1;
      position = meta.cursor;
    },
  });
}

function firstRows(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  const start = withoutSpacesAroundQuotes(text.slice(0, HEADER_SEARCH_CHARACTERS), delimiter);
  scan(start, delimiter, (row) => rows.push(row) < HEADER_SEARCH_ROWS);
  return rows;
}

/** CSV, TSV and their kin. The delimiter is the one that makes the best header. Undefined for an empty file. */
export function readDelimited(content: string, file: string, knownNames: readonly string[]): Grid | undefined {
  // Ctrl-Z ends files from some old programs.
  const whole = content.endsWith('\x1a') ? content.slice(0, -1) : content;
  const lines = whole.includes('\r') ? whole.replace(/\r{1,2}\n|\r/g, '\n') : whole;
  refuseLongLines(lines, file);
  const declared = SEP_LINE.exec(lines);
  const body = lines.slice(declared?.[0].length ?? 0);
  const candidates = (declared?.[1] === undefined ? DELIMITERS : [declared[1]])
    .filter((delimiter, rank) => rank === 0 || body.includes(delimiter))
    .flatMap((delimiter) => firstRows(body, delimiter).map((header) => ({ source: delimiter, header })));
  const choice = chooseHeader(candidates, knownNames);
  if (choice === undefined) return undefined;
  const { source: delimiter, header } = choice;
  const text = withoutSpacesAroundQuotes(body, delimiter);
  return {
    header,
    pointIsDecimal: delimiter === ',',
    forEachRow: (visit) =>
      scan(text, delimiter, (row, wellQuoted) => {
        if (!wellQuoted && row.line >= header.line)
          throw new InputError({
            file,
            place: `line ${row.line}`,
            problem: 'a quoted cell is not closed, or text follows its closing quote',
            remedy: 'Close the quote, and write a quote inside a cell as "".',
          });
        if (row.line > header.line) visit(row);
        return true;
      }),
  };
}
