import type { ReceiptSection } from '@shuttles/replay/internal';
import { oneLine, printable } from './output.js';

/** Lines rows up in columns. `alignment` has an `l` or an `r` for each column. */
export function table(rows: readonly (readonly string[])[], alignment: string): string {
  const cells = rows.map((row) => row.map((cell) => printable(cell).replace(/[\n\t]/g, ' ')));
  const widths = [...alignment].map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number): string =>
    alignment[column] === 'r' ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);
  return cells.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

/** A heading with an indented table under it; empty if there are no rows. */
export const section = (heading: string, rows: readonly (readonly string[])[], alignment: string): string =>
  rows.length === 0
    ? ''
    : `${heading}\n${table(
        rows.map((row) => ['', ...row]),
        `l${alignment}`,
      )}`;

/** Sections that were worded elsewhere, without those that have no rows. */
export const sectionsText = (sections: readonly ReceiptSection[]): string =>
  sections
    .filter(({ rows }) => rows.length > 0)
    .map(({ heading, alignment, header, rows, notes = [] }) => {
      const body = section(oneLine(heading), header ? [header, ...rows] : rows, alignment);
      return [body, ...notes.map((note) => `  ${oneLine(note)}`)].join('\n');
    })
    .join('\n\n');
