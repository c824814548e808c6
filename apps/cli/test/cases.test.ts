import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '#testing/scratch.ts';
import { expect, test } from 'vitest';
import { shuttles } from './cli.js';

// Each case is a few passengers on one street, with the outcome worked out from the rules.
const CASES = fileURLToPath(new URL('fixtures/cases', import.meta.url));
const names = readdirSync(CASES).filter((name) => name !== 'street');

function rowsIn(file: string) {
  const [header, ...rows] = readFileSync(file, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return rows.map((cells) => Object.fromEntries(cells.map((cell, column) => [header[column], cell])));
}

/** An empty cell expects nothing. */
const expectationOf = (row: Record<string, string>) =>
  Object.fromEntries(Object.entries(row).filter(([, cell]) => cell !== ''));

test('all the cases are there', () => expect(names).toHaveLength(17));

test.each(names)('%s', (name) => {
  const out = join(scratchFolder(), 'run');
  expect(shuttles(['run', join(CASES, name, 'scenario.yaml'), '--out', out])).toMatchObject({ status: 0, stderr: '' });
  expect(rowsIn(join(out, 'passengers.csv'))).toMatchObject(
    rowsIn(join(CASES, name, 'expected.csv')).map(expectationOf),
  );
});
