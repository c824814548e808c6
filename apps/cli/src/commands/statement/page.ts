import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { SealedStatement } from '@shuttles/replay';
import { statementPage } from '@shuttles/replay/internal';

export const isPage = (file: string): boolean => /\.html?$/i.test(file);

/** The same statement always gives the same bytes, which is how `verify` knows that a page shows what was signed. */
export const pageOf = ({ statement, path, seal }: SealedStatement): string =>
  statementPage(
    { statement, path, seal },
    readFileSync(new URL('statement-script.js', import.meta.url), 'utf8'),
    (text) => createHash('sha256').update(text).digest('base64'),
  );
