import { limits } from '../files/limits.js';
import type { Row } from '../tables/grid.js';
import type { Table } from '../tables/table.js';

/** A cell that names someone or something. */
export function idIn(table: Table, row: Row, column: number): string {
  const id = table.filled(row, column).replaceAll('\u00a0', ' ');
  if (id.length <= limits.idCharacters) return id;
  throw table.cellFault(row, column, `is longer than the limit of ${limits.idCharacters} characters`, 'Shorten it.');
}

/** Reads each row's own id, refusing a repeat. Without a column, rows are numbered from 1. */
export function createIdReader(table: Table, column: number | undefined, remedy: string): (row: Row) => string {
  let count = 0;
  if (column === undefined) return () => String(++count);
  const lineOfId = new Map<string, number>();
  return (row) => {
    const id = idIn(table, row, column);
    const earlier = lineOfId.get(id);
    if (earlier !== undefined) throw table.cellFault(row, column, `is already used on line ${earlier}`, remedy);
    lineOfId.set(id, row.line);
    return id;
  };
}

/** The number of people in a row: 1 where it does not say, and perhaps 0. */
export function partyIn(table: Table, row: Row, column: number | undefined): number {
  if (!table.has(row, column)) return 1;
  const party = table.number(row, column, limits.seats);
  if (Number.isInteger(party) && party >= 0 && party <= limits.seats) return party;
  throw table.cellFault(row, column, 'is not a number of people', `Write a whole number from 1 to ${limits.seats}.`);
}
