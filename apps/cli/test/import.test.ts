import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '#testing/scratch.ts';
import { expect, test } from 'vitest';
import { shuttles } from './cli.js';

const HEADER = 'vehicle,passenger,pickup_time,dropoff_time,origin,destination,fare';

function inFolderWith(files: Record<string, string>) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'map'));
  const all = {
    'map/nodes.csv': 'node_index,pos_x,pos_y\n0,0,0\n1,1500,0',
    'map/edges.csv': 'from_node,to_node,distance,travel_time\n0,1,1500,100\n1,0,1500,100',
    ...files,
  };
  for (const [name, content] of Object.entries(all)) writeFileSync(join(cwd, name), content);
  return { cwd, run: (command: string) => shuttles(command.split(' '), { cwd }) };
}

test('an imported table audits and verifies, and another spelling of it gives the same figures', () => {
  const { run } = inFolderWith({
    'clean.csv': `${HEADER}\nV,A,2026-04-03 07:00,2026-04-03 07:05,0,1,2.50`,
    'saved.csv':
      '\ufeffMay\r\nBus;Passenger;Ab;An;From;To;Fare\r\nV;A;03/04/2026 07:00;03/04/2026 07:05;0;1;2,50 €\r\n',
  });
  const tariff = '--network map --cost-per-km 2 --currency eur --json';
  const clean = run(`import clean.csv --out a ${tariff}`);
  const saved = `import saved.csv --out b ${tariff} --column vehicle=Bus --column pickup_time=Ab --column dropoff_time=An`;
  expect(run(saved)).toMatchObject({ status: 2, stderr: expect.stringContaining('Set --date-order') });
  // The cells that are kept as text keep their spelling, so only the head differs.
  expect(JSON.parse(run(`${saved} --date-order dmy`).stdout)).toEqual({
    ...JSON.parse(clean.stdout),
    head: expect.any(String),
  });
  expect(JSON.parse(run('audit a --passenger A --json').stdout)).toMatchObject({
    fareMicros: 3_000_000,
    recordedMicros: 2_500_000,
  });
  expect(run('verify a').status).toBe(0);
});

test("the audit shows all of a regular rider's rows, and flags the duplicate", () => {
  const rows = ['V,Ann,07:00,07:10,0,1,6.50', 'V,Ann,17:00,17:10,1,0,6.50', 'V,Ann,17:00,17:10,1,0,6.50'];
  const { run } = inFolderWith({ 'rides.csv': [HEADER, ...rows].join('\n') });
  expect(run('import rides.csv --network map --out a').stderr).toContain('1 duplicate, as on line 4');
  const receipts = run('audit a --passenger Ann').stdout;
  expect(receipts.match(/^\w.* for passenger [\w#]+/gm)).toEqual([
    'Receipt for passenger Ann',
    'Receipt for passenger Ann#2',
    'No ride for passenger Ann#3',
  ]);
  expect(receipts).toContain('Ann has 2 rides and 1 other row, and was charged 19.50 EUR in all.');
  expect(JSON.parse(run('audit a --flagged --json').stdout)).toMatchObject({
    flags: { duplicate: 1 },
    entries: [{ passenger: 'Ann#3', line: 4, reason: 'duplicate', recordedMicros: 6_500_000 }],
  });
});

test.each([
  ['rides.csv --network map', 'rides.csv, line 2: the drop-off (06:55:00) is before its pickup (07:00:00)'],
  ['rides.csv --drop phone', 'Correct --drop'],
  ['other.csv --network map', 'other.csv: there is no such file or folder'],
  ['map', 'the folder holds no results of a known kind'],
  ['map --sheet May', '--sheet is for a table of rides'],
  ['rides.csv --network map --cost-per-km 1,5', 'Write a number of 0 or more'],
])('import %s exits 2 and leaves no run', (args, message) => {
  const { cwd, run } = inFolderWith({ 'rides.csv': `${HEADER}\nV,A,07:00,06:55,0,1,` });
  expect(run(`import ${args} --out run`)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(join(cwd, 'run'))).toBe(false);
});
