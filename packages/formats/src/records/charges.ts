import { micros, type Micros } from '@shuttles/core';
import type { Row } from '../tables/grid.js';
import type { Table } from '../tables/table.js';

const CURRENCY_SIGN = /^(?:[A-Z]{0,2}\p{Sc}|[A-Z]{3})\s?|\s?(?:\p{Sc}|[A-Z]{3})$/u;
const LARGEST_MICROS = 1e15;

/** A fare such as `2.50`, `€2.50` or `2,50 EUR`, or null for an empty cell. `unitMicros` is what a 1 stands for. */
export function fareIn(table: Table, row: Row, column: number | undefined, unitMicros: number): Micros | null {
  if (!table.has(row, column)) return null;
  const text = table.text(row, column);
  const fare = table.spelledNumber(row, column, Infinity, text.replace(CURRENCY_SIGN, '')) * unitMicros;
  if (fare >= 0 && fare <= LARGEST_MICROS) return micros(fare);
  throw table.cellFault(row, column, 'is not a fare', 'Write an amount of 0 or more, such as 2.50, or leave it empty.');
}
