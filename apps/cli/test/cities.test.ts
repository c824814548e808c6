import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { needsData } from '#testing/needs.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { describe, expect, test } from 'vitest';
import { shuttles } from './cli.js';

function runAndVerify(scenario: object) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'city.json'), JSON.stringify(scenario));
  const run = shuttles(['run', 'city.json', '--out', 'run', '--json'], { cwd });
  expect(run.status, run.stderr).toBe(0);
  const verify = shuttles(['verify', 'run'], { cwd });
  expect(verify.status, verify.stdout).toBe(0);
  const [, ...rows] = readFileSync(join(cwd, 'run', 'passengers.csv'), 'utf8')
    .trimEnd()
    .split('\n');
  return { summary: JSON.parse(run.stdout), statuses: rows.map((row) => row.split(',')[1]) };
}

describe.each(['paper', 'fair'])('with %s', (name) => {
  test("New York's taxi file runs unedited on Midtown, and every row has a status", (context) => {
    const { summary, statuses } = runAndVerify({
      network: { file: resolve(needsData(context, 'osm/midtown-manhattan.osm.pbf')) },
      demand: { file: resolve(needsData(context, 'nyc/nyc-yellow-2015-01-15.csv')) },
      fleet: { size: 100 },
      policy: { name },
    });
    expect(statuses).toHaveLength(18_821);
    expect(statuses.filter((status) => !['delivered', 'gave_up', 'unroutable'].includes(status))).toEqual([]);
    expect(summary.delivered).toBeGreaterThan(summary.gaveUp);
  });

  test.for(['osm/monaco.osm.gz', 'osm/bautzen.osm', 'geojson/gothenburg-roads.geojson'])(
    'commuters ride on %s',
    (map, context) => {
      const { summary } = runAndVerify({
        network: { file: resolve(needsData(context, map)) },
        demand: { commuters: { count: 100 } },
        fleet: { size: 10 },
        policy: { name },
      });
      expect(summary.passengers).toBe(100);
      expect(summary.delivered).toBeGreaterThan(0);
    },
  );

  test("FleetPy's example runs as it is", (context) => {
    const folder = resolve(needsData(context, 'fleetpy-example'));
    const { summary } = runAndVerify({
      network: { file: folder },
      demand: { file: join(folder, 'example_100.csv') },
      fleet: { size: 10 },
      policy: { name },
    });
    expect(summary.passengers).toBe(100);
    expect(summary.delivered).toBeGreaterThan(0);
  });
});
