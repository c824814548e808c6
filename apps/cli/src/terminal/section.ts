import { table } from './table.js';

/** A heading with an indented table under it; empty if there are no rows. */
export const section = (heading: string, rows: readonly (readonly string[])[], alignment: string): string =>
  rows.length === 0
    ? ''
    : `${heading}\n${table(
        rows.map((row) => ['', ...row]),
        `l${alignment}`,
      )}`;

/** A formatted change, with its plus sign. */
export const signed = (amount: string): string => (Number(amount) > 0 ? `+${amount}` : amount);
