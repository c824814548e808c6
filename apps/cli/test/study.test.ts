import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { needsData } from '#testing/needs.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { expect, onTestFinished, test, vi, type TestContext } from 'vitest';
import { shuttles } from './cli.js';

const inStudy = (name: string) => fileURLToPath(new URL(`../../../docs/study/${name}`, import.meta.url));

function useData(context: TestContext, folder: string) {
  vi.stubEnv('SHUTTLES_DATA', resolve(dirname(needsData(context, folder))));
  onTestFinished(() => void vi.unstubAllEnvs());
  return scratchFolder();
}

function overFiveSeeds(cwd: string, scenario: string, ...flags: string[]) {
  const { stdout } = shuttles(['sweep', inStudy(scenario), '--seeds', '5', '--out', 'out', '--json', ...flags], {
    cwd,
  });
  return JSON.parse(stdout).combinations[0];
}

test('the study runs from the shapefiles, repeatably, and its fares pay for the loaded kilometres', (context) => {
  const cwd = useData(context, 'trento');
  const run = (out: string) =>
    JSON.parse(shuttles(['run', inStudy('trento.yaml'), '--out', out, '--json'], { cwd }).stdout);
  const summary = run('one');
  expect(summary).toMatchObject({ passengers: 1000, shuttles: 50, underWay: 0, stranded: 0 });
  run('two');
  for (const name of ['events.jsonl', 'network.json', 'passengers.csv', 'shuttles.csv', 'summary.json'])
    expect(readFileSync(join(cwd, 'one', name)).equals(readFileSync(join(cwd, 'two', name))), name).toBe(true);

  const alightings = readFileSync(join(cwd, 'one', 'events.jsonl'), 'utf8')
    .split('\n')
    .filter((line) => line.includes('"type":"PassengerAlighted"'))
    .map((line) => JSON.parse(line));
  // At 1 a kilometre, before each fare is rounded to a cent.
  expect(alightings.reduce((sum, { fareMicros }) => sum + fareMicros, 0)).toBe(Math.round(summary.loadedKm * 1e6));
  expect(Math.abs(summary.revenue - summary.loadedKm)).toBeLessThanOrEqual(summary.delivered * 0.005);
  expect(shuttles(['verify', 'one'], { cwd }).status).toBe(0);
});

test('paper serves about as many as was published, with the same trends', { timeout: 600_000 }, (context) => {
  const cwd = useData(context, 'trento');
  needsData(context, 'trento/published-results.csv');
  const output = execFileSync(process.execPath, [inStudy('compare.js'), '--json'], { cwd, stdio: 'pipe' });
  const { rows, servedGap } = JSON.parse(String(output));
  expect(new Set(rows.map(({ published }) => published.served_pct)).size).toBe(11);
  expect(servedGap).toBeTypeOf('number');
  expect(servedGap).toBeLessThanOrEqual(6);

  const trendOf = (name: string) =>
    rows
      .filter(({ experiment }) => experiment === name)
      .map(({ means }) => means.servedShare.mean)
      .flatMap((share, index, shares) => (index === 0 ? [] : Math.sign(share - shares[index - 1])));
  expect([trendOf('fleet'), trendOf('demand')]).toEqual([
    [1, 1, 1],
    [-1, -1, -1],
  ]);
});

test('fair serves 98% of 1,000 commuters with 50 shuttles, and keeps its promises', (context) => {
  const { runs } = overFiveSeeds(useData(context, 'trento'), 'trento.yaml', '--set', 'policy.name=fair');
  expect(runs).toHaveLength(5);
  for (const { summary } of runs) {
    expect(summary).toMatchObject({ passengers: 1000, shuttles: 50, late: 0, aboveQuote: 0, aboveSolo: 0 });
    expect(summary.servedShare).toBeGreaterThanOrEqual(0.98);
  }
});

test('fair serves the recorded requests within 2,000 km and a wait of 120 s', (context) => {
  const { means } = overFiveSeeds(useData(context, 'trento-graph'), 'trento-graph.yaml');
  expect(means.passengers).toMatchObject({ n: 5, mean: 1000 });
  expect(means.servedShare.mean).toBeGreaterThanOrEqual(0.995);
  expect(means.vehicleKm.mean).toBeLessThanOrEqual(2000);
  expect(means.meanWaitSeconds.mean).toBeLessThanOrEqual(120);
});
