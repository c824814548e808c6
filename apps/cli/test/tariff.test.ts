import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { needsData } from '#testing/needs.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { shuttles } from './cli.js';

const rowsOf = (csv: string) => {
  const [names, ...lines] = csv
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return lines.map((cells) => Object.fromEntries(names.map((name, at) => [name, cells[at]])));
};

function inScratch(files: Record<string, string> = {}) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return (...args: string[]) => shuttles(args, { cwd });
}

// The counts are from a calculation made apart from Shuttles.
test.for([
  ['taxis-2019-03.csv', { ok: 6307, overcharged: 4, undercharged: 8, not_covered: 171, unchecked: 10 }, 85_761.87],
  [
    'green_tripdata_2020-04.parquet',
    { ok: 22_613, overcharged: 790, undercharged: 57, not_covered: 12_049, unchecked: 135 },
    591_497.91,
  ],
])("New York's meter judges every row of %s", ([name, verdicts, charged], context) => {
  const command = inScratch();
  expect(command('import', needsData(context, `nyc/${name}`), '--out', 'run').status).toBe(0);
  const ledger = JSON.parse(command('audit', 'run', '--tariff', 'nyc-meter', '--json', '--top', '1').stdout);
  expect(ledger).toMatchObject({ verdicts, chargeMicros: Math.round(charged * 1e6) });
});

test("the report's rule as a tariff gives each fare of a Trento run to within a cent", (context) => {
  const study = fileURLToPath(new URL('../../../docs/study/trento.yaml', import.meta.url));
  const env = { ...process.env, SHUTTLES_DATA: dirname(needsData(context, 'trento')) };
  const run = join(scratchFolder(), 'run');
  const { delivered } = JSON.parse(shuttles(['run', study, '--out', run, '--json'], { env }).stdout);
  const rows = rowsOf(shuttles(['audit', run, '--tariff', 'leg-split', '--csv']).stdout);
  const rides = rows.filter(({ status }) => status === 'delivered');
  expect([rows.length, rides.length]).toEqual([1000, delivered]);
  expect(delivered).toBeGreaterThan(500);
  expect(rides.filter(({ difference }) => difference === '' || Math.abs(difference) > 0.01)).toEqual([]);
});

const RECORD = `passenger,pickup_time,dropoff_time,origin_zone,destination_zone,distance_km,fare,toll
Ann,2026-03-07 23:00,2026-03-07 23:12,a,b,4,7.00,0
Ann,2026-03-07 23:30,2026-03-07 23:40,b,a,2,9.00,1.50
Bo,2026-03-09 12:00,2026-03-09 12:03,a,b,1,2.00,0
Cy,2026-03-09 12:10,2026-03-09 12:13,a,b,1,4.00,
Di,2026-03-09 12:20,2026-03-09 12:23,c,b,1,4.00,0
Ed,2026-03-09 12:30,2026-03-09 12:33,a,b,1,-4.00,0
`;
const TARIFF = `covers: { from: [a, b] }
lines:
  - { name: Day ticket, add: 1.00, when: { firstOfDay: true } }
  - { name: Distance, add: 1.00, per: km }
  - { name: Weekend nights, percent: 40, when: { days: [Sat, Sun], hours: '22:00-06:00' } }
  - { name: Toll, add: { column: toll } }
  - { name: Minimum, atLeast: 3.00 }
`;

test('an audit gives each row of a record its verdict, and exits 1 only when asked to', () => {
  const command = inScratch({ 'rides.csv': RECORD, 'town.yaml': TARIFF, 'typo.yaml': TARIFF.replace('km', 'kms') });
  expect(command('import', 'rides.csv', '--out', 'run').status).toBe(0);
  const audit = (...flags: string[]) => command('audit', 'run', '--tariff', 'town.yaml', ...flags);

  const all = audit('--csv');
  expect(all.status).toBe(0);
  expect(rowsOf(all.stdout).map((row) => [row.id, row.tariff_high, row.difference, row.verdict])).toEqual([
    ['Ann', '7.00', '0.00', 'ok'],
    ['Ann#2', '4.30', '4.70', 'overcharged'],
    ['Bo', '3.00', '-1.00', 'undercharged'],
    ['Cy', '', '', 'unchecked'],
    ['Di', '', '', 'not_covered'],
    ['Ed', '', '', 'unchecked'],
  ]);
  expect(audit('--flagged', '--check')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/Ann#2 +2026-03-07 23:30:00 .*\+4.70\n +Bo .*-1.00\n[^]*not which of them is wrong/),
  });
  expect(rowsOf(audit('--by', 'day', '--csv').stdout)).toMatchObject([
    { group: '2026-03-07', rows: '2', over: '4.70', under: '0.00' },
    { group: '2026-03-09', rows: '4', over: '0.00', under: '1.00' },
  ]);
  expect(audit('--passenger', 'Cy').stdout).toContain('"Toll" needs a number in the column toll, which is empty');
  expect(audit('--passenger', 'Ann').stdout).toMatch(/Day ticket +1.00 +\+1.00[^]*Ann#2[^]*OVERCHARGED/);
  expect(JSON.parse(audit('--tariff', 'flat-fare', '--json').stdout)).toMatchObject({
    ...{ rides: 3, firstMicros: [14_300_000, 14_300_000], secondMicros: [6_000_000, 6_000_000] },
    ...{ gainers: 3, losers: 0, onlySecond: 2, neither: 1 },
  });
  expect(command('audit', 'run', '--tariff', 'typo.yaml')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/typo.yaml.*line 4, per.*\n.*km/),
  });
});
