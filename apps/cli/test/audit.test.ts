import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '#testing/scratch.ts';
import { describe, expect, it } from 'vitest';
import { asImport, cancellation, chained, detour, folderOf } from '../../../packages/replay/test/audit/runs.js';
import { onStreet, textOf, trip } from '../../../packages/replay/test/audit/runs.js';
import { shuttles } from './cli.js';

/** A folder that holds only the log and the map. */
const saved = ({ events, map }) => folderOf(textOf(chained(events)), map);
const json = (...args) => JSON.parse(shuttles([...args, '--json']).stdout);

describe('audit', () => {
  it('prints the receipt that the manual shows', () => {
    const { status, stdout } = shuttles(['audit', saved(detour()), '--passenger', 'A']);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^Receipt for passenger A/);
    expect(readFileSync(new URL('../../../docs/audit.md', import.meta.url), 'utf8')).toContain(stdout);
  });

  it('gives a credit its own line', () => {
    expect(shuttles(['audit', saved(cancellation()), '--passenger', 'B']).stdout).toMatch(
      /Sum of the shares +3.000000\n +Credit +-1.500000 .*\n +Rounding +0.000000\n +Fare +1.50\n/,
    );
  });

  it("sets an operator's fare beside ours, and marks estimates", () => {
    const { stdout } = shuttles(['audit', saved(asImport(detour(), 'estimated')), '--example']);
    expect(stdout).toMatch(/~1600.000/);
    expect(stdout).toMatch(/Fare +0.80\n +Charged by the operator +5.00 +\+4.20 against the fare/);
  });

  it('says who refused someone, and why', () => {
    expect(shuttles(['audit', saved(detour()), '--passenger', 'C']).stdout).toContain(
      'shuttle 1 saw them from node n3 and refused (backwards): it had left the destination 3 stops ago',
    );
  });

  it('keeps an id from steering the terminal', () => {
    const id = '\x1b[2J\nFare';
    const { stdout } = shuttles(['audit', saved(onStreet([trip(id, 0, 1)])), '--passenger', id]);
    expect(stdout.split('\n')[0]).toBe('Receipt for passenger \\x1b[2J\\nFare, on shuttle 1');
  });

  it('prints the ledger as a table, CSV or JSON', () => {
    const run = saved(detour());
    expect(shuttles(['audit', run]).stdout).toMatch(/above quote, above solo\nB .*The ledger balances/s);
    expect(shuttles(['audit', run, '--csv', '--flagged']).stdout).toMatch(/^id,.*\nA,.*\n$/);
    expect(json('audit', run)).toMatchObject({ balanced: true, totals: { chargedMicros: 7_200_000 } });
  });

  it('exits 1 for a ledger that does not balance, and 2 for an unknown passenger', () => {
    const run = detour();
    run.events.find((event) => event.type === 'PassengerAlighted').chargedMicros += 10_000;
    expect(shuttles(['audit', saved(run)]).status).toBe(1);
    expect(shuttles(['audit', saved(run), '--passenger', 'Z']).status).toBe(2);
  });

  it('reads a log cut mid-line, with a warning', () => {
    const { events, map } = detour();
    const run = folderOf(textOf(chained(events.filter((event) => event.time <= 260))).slice(0, -9), map);
    const { status, stdout, stderr } = shuttles(['audit', run, '--passenger', 'A']);
    expect(status).toBe(0);
    expect(stderr).toMatch(/middle of this line/);
    expect(stdout).toMatch(
      /To pay, in EUR\n +Shares so far +1.800000 +nothing was charged.*The log ends before this trip does/s,
    );
  });
});

describe('verify', () => {
  const { events, map } = detour();
  const lines = chained(events);
  const at = events.findIndex((event) => event.type === 'PassengerAlighted');
  const overcharged = { ...events[at], fareMicros: 900_000, chargedMicros: 900_000 };

  it('passes a sound run, with or without its head', () => {
    const run = saved({ events, map });
    expect(shuttles(['verify', run])).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Verified/) });
    expect(json('verify', run, '--head', json('summary', run).head)).toMatchObject({ ok: true, anchored: true });
    expect(shuttles(['verify', run, '--head', '0'.repeat(64)]).status).toBe(1);
    expect(shuttles(['verify', run, '--head', 'abc']).status).toBe(2);
  });

  it.each([
    ['an edited event', lines.with(at, lines[at].replace('800000', '900000')), at + 1],
    ['a dropped event', lines.toSpliced(at, 1), at + 1],
    ['swapped events', lines.with(3, lines[4]).with(4, lines[3]), 4],
    ['a missing final event', lines.slice(0, -1), lines.length],
    ['a line that is not JSON', lines.with(0, '<html>'), 1],
    ['a wrong fare with its hashes recomputed', chained(events.with(at, overcharged)), at + 1],
  ])('exits 1 for %s, and names it', (_, damaged, seq) => {
    const { status, stdout } = shuttles(['verify', folderOf(textOf(damaged), map)]);
    expect(status).toBe(1);
    expect(stdout).toMatch(new RegExp(`^FAILED at event ${seq}\\b.*, line ${seq} `));
  });

  it('refuses a newer format by name', () => {
    const { status, stderr } = shuttles([
      'verify',
      saved({ events: events.with(0, { ...events[0], format: 3 }), map }),
    ]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/format 3/);
  });
});

it('diff shows the first differing decision, figures and fares', () => {
  const [wide, narrow] = [20, 5].map((maxAngle) => saved(onStreet([trip('A', 0, 6), trip('B', 1, 7)], { maxAngle })));
  const { status, stdout } = shuttles(['diff', wide, narrow]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/policy.maxAngle +20 +5\n/);
  expect(stdout).toMatch(/First differing decision\n.*took on passenger B.*\n.*refused passenger B/);
  expect(stdout).toMatch(/delivered +2 +1 +-1\n/);
  expect(stdout).toMatch(/A +6.40 .* 6.00 .* -0.40\n/);
  expect(shuttles(['diff', wide, wide]).stdout).toMatch(/^The runs are identical/);
});

it("summary writes the example's files again, byte for byte, and the manual defines all they hold", () => {
  const folder = scratchFolder();
  const [run, copy] = [join(folder, 'run'), join(folder, 'copy')];
  const printed = shuttles(['run', '--out', run]).stdout;
  cpSync(run, copy, { recursive: true });
  for (const name of ['passengers.csv', 'shuttles.csv']) rmSync(join(copy, name));
  writeFileSync(join(copy, 'summary.json'), 'stale');

  const { stdout } = shuttles(['summary', copy, '--write']);
  expect(stdout).toMatch(/^[\d,]+ of [\d,]+ passengers delivered/);
  expect(printed).toContain(stdout);
  const read = (root, name) => readFileSync(join(root, name), 'utf8');
  for (const name of ['passengers.csv', 'shuttles.csv', 'summary.json']) expect(read(copy, name)).toBe(read(run, name));

  const manual = readFileSync(new URL('../../../docs/outputs.md', import.meta.url), 'utf8');
  const columns = ['passengers.csv', 'shuttles.csv'].flatMap((name) => read(run, name).split('\n')[0].split(','));
  const names = [...columns, ...Object.keys(JSON.parse(read(run, 'summary.json')))];
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});
