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

test('an imported table audits and verifies, and another spelling of it gives the same log', () => {
  const { run } = inFolderWith({
    'clean.csv': `${HEADER}\nV,A,07:00,07:05,0,1,2.50`,
    'saved.csv':
      '\ufeffMay\r\nBus;Passenger;Ab;An;From;To;Fare\r\nV;A;03/04/2026 07:00;03/04/2026 07:05;0;1;2,50 €\r\n',
  });
  const tariff = '--network map --cost-per-km 2 --currency usd --json';
  const clean = run(`import clean.csv --out a ${tariff}`);
  const saved = `import saved.csv --out b ${tariff} --column vehicle=Bus --column pickup_time=Ab --column dropoff_time=An`;
  expect(run(saved)).toMatchObject({ status: 2, stderr: expect.stringContaining('Set --date-order') });
  expect(JSON.parse(run(`${saved} --date-order dmy`).stdout)).toEqual(JSON.parse(clean.stdout));
  expect(JSON.parse(run('audit a --passenger A --json').stdout)).toMatchObject({
    fareMicros: 3_000_000,
    recordedMicros: 2_500_000,
  });
  expect(run('verify a').status).toBe(0);
});

test.each([
  ['rides.csv --network map', 'rides.csv, line 2: the drop-off (06:55:00) is before its pickup (07:00:00)'],
  ['rides.csv', 'Add --network'],
  ['other.csv --network map', 'other.csv: there is no such file or folder'],
  ['map', 'the folder has no 1_user-stats.csv'],
  ['map --sheet May', '--sheet is for a table of rides'],
  ['rides.csv --network map --cost-per-km 1,5', 'Write a number of 0 or more'],
])('import %s exits 2 and leaves no run', (args, message) => {
  const { cwd, run } = inFolderWith({ 'rides.csv': `${HEADER}\nV,A,07:00,06:55,0,1,` });
  expect(run(`import ${args} --out run`)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(join(cwd, 'run'))).toBe(false);
});
