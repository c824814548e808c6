/** A row that holds something, with its cells trimmed. */
export interface Row {
  /** The line where it begins, or its number in a sheet, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
}

/** A header and the rows below it, whatever the file's format. */
export interface Grid {
  readonly header: Row;
  /** Whether `1.234` is known to be a little over one: so it is in a workbook, and between commas. */
  readonly pointIsDecimal: boolean;
  /** The number of its last line, or a little more. */
  readonly lines: number;
  /** Each call starts again from the first. */
  rows(): Iterable<Row>;
  close?(): void;
}

/** How far down a header may lie. */
export const HEADER_SEARCH_ROWS = 100;

/** `Origin Lon`, `origin_lon` and `originLon` are one name. */
export const columnKey = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_\-.#'"\ufeff\u200b]/g, '');

export interface HeaderChoice<Source> {
  readonly source: Source;
  readonly header: Row;
}

/** The first row with the most known names or, where none has any, the first of the widest. */
export function chooseHeader<Source>(
  candidates: readonly HeaderChoice<Source>[],
  knownNames: readonly string[],
): HeaderChoice<Source> | undefined {
  const known = new Set(knownNames.map(columnKey));
  const best = (score: (cell: string) => boolean): HeaderChoice<Source> | undefined => {
    const scores = candidates.map(({ header }) => header.cells.filter(score).length);
    const top = scores.reduce((most, each) => Math.max(most, each), 1);
    return candidates[scores.indexOf(top)];
  };
  return best((cell) => known.has(columnKey(cell))) ?? best((cell) => cell !== '');
}
