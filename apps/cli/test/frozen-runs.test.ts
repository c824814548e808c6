// Each format's runs were recorded by the release that brought it. They are never recorded again: every later release must read them as they are.
import { cpSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '#testing/scratch.ts';
import { eventTypes } from '@shuttles/core';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { shuttles } from './cli.js';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

const frozen = {
  'format-1/paper': {
    head: '8ae43e4afb95355fa898f1d034f96b20e0633aabcf5ace5d1c22702dfed27681',
    fares: { A: [4_400_000, 4_400_000], B: [800_000, 800_000], '007': [2_000_000, 2_000_000] },
  },
  'format-1/fair': {
    head: '1d45572e6df6eebbca85e74b04d935e1905224ff89c4ee1746325359227693d8',
    fares: { B: [2_000_000, 1_000_000], D: [3_500_000, 3_500_000], F: [500_000, 500_000] },
  },
  'format-1/import': {
    head: '3b41ac5e1d26e3ba5281ce7f40109f2bd21cee2e136688849085a4588467145b',
    fares: { 1: [2_002_625, 2_000_000], 2: [999_125, 1_000_000] },
  },
  'format-2/service': {
    head: 'a801cae7f36fe16a1de93fb8f481dd359ab88e29a25bec9cc8e134cfa995b777',
    fares: {
      A: [754_443, 750_000],
      B: [914_387, 910_000],
      C: [609_607, 610_000],
      D: [232_382, 230_000],
      E: [222_303, 220_000],
      H: [725_811, 730_000],
      I: [948_110, 950_000],
      J: [609_619, 610_000],
      K: [909_352, 910_000],
    },
  },
  'format-2/zones': {
    head: 'a8877a4f9b590f00621cb3ce846328127aec077379e3aa8def83ae89bf8dd30b',
    fares: { Ada: [2_400_000, 2_400_000], Ben: [0, 0], 'Ada#2': [5_000_000, 5_000_000] },
  },
  // It begins in format 1, and changes to format 2 where it forks.
  'format-2/fork': {
    head: '54dd451ec5a6f44e05d1973df35096e115723ddec067bda220d93cb4cfc15769',
    fares: { B: [2_000_000, 1_000_000], D: [3_500_000, 3_500_000], E: [2_000_000, 2_000_000], F: [500_000, 500_000] },
  },
};

const linesOf = (name: string) =>
  readFileSync(here(`fixtures/${name}/events.jsonl`), 'utf8')
    .trimEnd()
    .split('\n');
const allEvents = (prefix = '') =>
  Object.keys(frozen)
    .filter((name) => name.startsWith(prefix))
    .flatMap(linesOf)
    .map((line) => JSON.parse(line));

/** Reading writes an index beside the log, so it works on a copy. */
function copyOf(name: string) {
  const folder = scratchFolder();
  cpSync(here(`fixtures/${name}`), folder, { recursive: true });
  return folder;
}

describe.each(Object.entries(frozen))('the run %s', (name, { head, fares }) => {
  test('verifies against its head', () => {
    expect(shuttles(['verify', copyOf(name), '--head', head])).toMatchObject({ status: 0, stderr: '' });
  });

  test('replays whole, to a state in which nobody is left', () => {
    const run = copyOf(name);
    const lines = linesOf(name);

    expect(shuttles(['replay', run, '--json']).stdout.trimEnd().split('\n')).toEqual(lines);
    const last = JSON.parse(shuttles(['replay', run, '--seq', String(lines.length), '--json']).stdout);
    const charged = Object.values(fares).reduce((sum, [, chargedMicros]) => sum + chargedMicros, 0);
    expect([last.finished, last.passengers, last.totals.chargedMicros]).toEqual([true, [], charged]);
  });

  test('gives the same shares and charges', () => {
    const { entries } = JSON.parse(shuttles(['audit', copyOf(name), '--json']).stdout);
    const delivered = entries.filter((entry) => entry.status === 'delivered');

    expect(
      Object.fromEntries(delivered.map((entry) => [entry.passenger, [entry.fareMicros, entry.chargedMicros]])),
    ).toEqual(fares);
  });
});

test('the frozen runs hold every type of event of each format', () => {
  const typesOf = (events) => new Set(events.map((event) => event.type));
  expect(typesOf(allEvents('format-1'))).toEqual(new Set(eventTypes.slice(0, 26)));
  expect(typesOf(allEvents())).toEqual(new Set(eventTypes));
});

test('the published schema accepts every frozen event, and none that lacks a field', () => {
  const isValid = new Ajv().compile(JSON.parse(readFileSync(here('../../../docs/schemas/events.schema.json'), 'utf8')));
  const without = (event, field) => Object.fromEntries(Object.entries(event).filter(([key]) => key !== field));

  expect(allEvents().filter((event) => !isValid(event))).toEqual([]);
  // Every field of format 1 is required.
  const spare = (event) => Object.keys(event).filter((field) => isValid(without(event, field)));
  expect(allEvents('format-1').flatMap(spare)).toEqual([]);
});

test.each([
  ['format-1/paper', '1', ['--set', 'fleet.size=3']],
  ['format-1/fair', '1', ['--set', 'fleet.size=3']],
  ['format-2/service', 'van', []],
])('the run %s is explained and decided again, and forks to another fleet', (name, shuttle, change) => {
  const [run, out] = [copyOf(name), `${scratchFolder()}/fork`];
  expect(JSON.parse(shuttles(['explain', run, '--passenger', 'B', '--json']).stdout)).toMatchObject({
    agrees: true,
    chosen: shuttle,
  });
  expect(shuttles(['fork', run, '--seq', '20', '--without-shuttle', shuttle, ...change, '--out', out]).status).toBe(0);
  for (const folder of [run, out])
    expect(shuttles(['verify', folder, '--decisions'])).toMatchObject({ status: 0, stderr: '' });
});
