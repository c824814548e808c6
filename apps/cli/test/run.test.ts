import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '#testing/scratch.ts';
import { expect, test } from 'vitest';
import { shuttles } from './cli.js';

const inCases = (path: string) => fileURLToPath(new URL(`fixtures/cases/${path}`, import.meta.url));

test('the example needs no file, pools its riders, and says what to try next', () => {
  const cwd = scratchFolder();
  const { status, stdout } = shuttles(['run', '--out', 'my run'], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/of 600 passengers delivered .* policy paper/);
  expect(stdout).toContain("shuttles view 'my run'");
  const summary = JSON.parse(readFileSync(join(cwd, 'my run', 'summary.json'), 'utf8'));
  expect(summary.pooledShare * summary.delivered).toBeGreaterThan(100);
});

test('--set works on the example, and --json prints summary.json', () => {
  const cwd = scratchFolder();
  const set = ['--set', 'policy.name=fair', '--set', 'demand.commuters.count=20'];
  const { stdout } = shuttles(['run', '--out', 'run', '--json', ...set], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({ policy: 'fair', passengers: 20 });
  expect(stdout).toBe(readFileSync(join(cwd, 'run', 'summary.json'), 'utf8'));
});

test.each([
  ['fleet: { seets: 4 }', 'line 3, fleet.seets: there is no such key.\nDid you mean seats?'],
  ['fleet: { seats: 0 }', 'line 3, fleet.seats: 0 cannot be used here.\nWrite a whole number from 1'],
  ['policy: { file: gone.mjs }', 'line 3, policy.file: there is no file gone.mjs.\nCheck the path'],
  ['fleet: { start: [007] }', 'line 3, fleet.start: the map has no node "007".\nUse ids such as "0"'],
])('%s exits 2 with the place and the remedy, and writes nothing', (line, message) => {
  const cwd = scratchFolder();
  const files = `network:\n  file: ${inCases('street')}\n${line}\ndemand:\n  file: ${inCases('solo/demand.csv')}\n`;
  writeFileSync(join(cwd, 's.yaml'), files);
  const { status, stdout, stderr } = shuttles(['run', 's.yaml', '--out', 'runs/a'], { cwd });
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(`error: s.yaml, ${message}`);
  expect(readdirSync(cwd)).toEqual(['s.yaml']);
});

test('a fork decides again, and refuses what it cannot do', () => {
  const cwd = scratchFolder();
  const fork = (...args: string[]) => shuttles(['fork', 'run', ...args], { cwd });
  shuttles(['run', inCases('join-with-new-stop/scenario.yaml'), '--out', 'run'], { cwd });
  const { stdout, stderr } = fork('--at', '00:03', '--without', 'B', '--out', 'alone', '--json');
  expect(stderr).toContain('passenger B had already come');
  expect(JSON.parse(stdout)).toMatchObject({ passengers: 1, pooledShare: 0, fork: { changed: true } });
  expect(fork('--seq', '3', '--out', 'same').stdout).toContain('with nothing changed');
  expect(fork('--out', 'b')).toMatchObject({ status: 2, stderr: expect.stringContaining('--at TIME or --seq N') });
  expect(fork('--seq', '999', '--out', 'b')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no event 999'),
  });
});

test('an import cannot be forked', () => {
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, 'rides.csv'),
    'vehicle,passenger,pickup_time,dropoff_time,origin,destination\nV,A,0,400,0,4\n',
  );
  expect(shuttles(['import', 'rides.csv', '--network', inCases('street'), '--out', 'run'], { cwd }).status).toBe(0);
  const refused = shuttles(['fork', 'run', '--seq', '1', '--out', 'b'], { cwd });
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('an import cannot be forked') });
});
