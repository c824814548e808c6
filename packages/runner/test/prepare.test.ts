import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '@shuttles/core';
import { sha256 } from '@shuttles/log/internal/node';
import { verifyRun } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { needsData } from '#testing/needs.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { describe, expect, test } from 'vitest';
import { loadScenario, NetworkCache, prepareRun, runScenario } from '../src/index.js';
import { street } from './street.js';

describe('commuters', () => {
  const building = (group: string, x: number, y = 0) => ({
    type: 'Feature',
    properties: { group },
    geometry: { type: 'Point', coordinates: [x, y] },
  });
  async function commuters(features: object[], keys = '') {
    const { file } = street('', {
      'scenario.yaml': `network: { file: . }\ndemand: { commuters: { count: 20, buildings: b.geojson, ${keys} } }`,
      'b.geojson': JSON.stringify({
        type: 'FeatureCollection',
        crs: { type: 'name', properties: { name: 'EPSG:3857' } },
        features,
      }),
      'crs.info': 'EPSG:3857',
    });
    return prepareRun(await loadScenario(file));
  }
  const town = [building('residential', 1000), building('industrial', 4000), building('school', 3000)];
  const trips = ({ demand }) => [...new Set(demand.map((row) => `${row.origin}>${row.destination}`))];

  test('go from residential to industrial buildings, or to the records listed', async () => {
    expect(trips(await commuters(town))).toEqual(['1>4']);
    expect(trips(await commuters(town, 'workplaces: [2], returnTrip: true'))).toEqual(['1>3', '3>1']);
  });

  test('need homes, and records that exist', async () => {
    await expect(commuters(town.slice(1))).rejects.toThrow('has no residential building');
    await expect(commuters(town, 'workplaces: [3]')).rejects.toThrow('has no building at record 3');
  });

  test('who cannot ride are counted in one warning', async () => {
    const { warnings } = await commuters([...town, building('residential', 0, 900), building('residential', 4000)]);
    expect(warnings).toEqual([expect.stringMatching(/of 20 rows cannot be trips(?=.*off_map)(?=.*same_place)/)]);
  });

  test("run straight from Trento's shapefiles, and the same seed gives the same bytes", async (context) => {
    const study = {
      network: {
        file: needsData(context, 'trento/roads.shp'),
        oneWay: 'ignore',
        speedByLanes: [30, 50, 70],
        speedFactor: 0.5,
      },
      demand: { commuters: { count: 1000, buildings: needsData(context, 'trento/buildings.shp') } },
      start: '07:15',
    };
    const networks = new NetworkCache();
    const summary = await runScenario(study, { networks });
    expect(summary.passengers).toBe(1000);
    expect(Math.abs(summary.revenue - summary.loadedKm)).toBeLessThan(0.005 * summary.delivered);
    expect((await runScenario(study, { networks })).head).toBe(summary.head);
  });
});

test('runs share a map until its keys change, and the town takes the options of a map', async () => {
  const networks = new NetworkCache();
  const prepare = async (...set: string[]) => prepareRun(await loadScenario(undefined, { set }), { networks });
  const [first, second, slow] = [await prepare(), await prepare('seed=2'), await prepare('network.speedFactor=0.5')];
  expect(second.roads).toBe(first.roads);
  expect(slow.roadMap.edges.seconds[0]).toBeCloseTo(2 * first.roadMap.edges.seconds[0], 2);
});

describe('a policy from a file', () => {
  const example = fileURLToPath(new URL('../examples/soonest.mjs', import.meta.url));
  const withPolicy = (source: string) => street('fleet: { size: 1 }\npolicy: { file: own.mjs }', { 'own.mjs': source });

  test('the one in the manual runs, pools and verifies', async () => {
    const out = join(scratchFolder(), 'run');
    const set = ['demand.commuters.count=150', 'fleet.size=6'];
    const summary = await runScenario(undefined, { out, policyFile: example, set });
    expect(summary.policy).toBe('soonest');
    expect(summary.pooledShare).toBeGreaterThan(0);
    const run = openRun(out);
    expect(run.started.settings.policy.sha256).toBe(sha256(readFileSync(example)));
    expect(await verifyRun(run, { sha256 })).toMatchObject({ ok: true, promises: summary.delivered });
    expect(readFileSync(new URL('../../../docs/own-policy.md', import.meta.url), 'utf8')).toContain(
      readFileSync(example, 'utf8'),
    );
  });

  test('may be a plain object', async () => {
    const { file } = withPolicy('export default { name: "never", offer: () => ({ refuse: "shy" }) }');
    expect((await runScenario(file, { set: ['policy.hailRadius=9000'] })).gaveUpReasons).toEqual({ shy: 3 });
  });

  test.each([
    ['export default {', 'cannot be loaded'],
    ['export const policy = {}', 'exports no policy'],
    ['export default { offer() {} }', 'has no name'],
    ['export default { name: "fair", offer() {} }', 'name of a built-in policy'],
    ['export default { name: "x", offer: 1 }', 'needs a function'],
  ])('%s is refused', async (source, message) => {
    const failure = await runScenario(withPolicy(source).file).catch((error) => error);
    expect(failure).toBeInstanceOf(InputError);
    expect(failure.message).toContain(message);
  });

  test.each([
    ['({ pickup: 5, dropoff: 9, score: 0 })', 'outside the plan'],
    ['"yes"', 'It must answer'],
    ['{ throw new Error("oops") }', /own.mjs.*oops/],
  ])('an answer of %s stops the run, and the log so far is kept', async (answer, message) => {
    const { file, out } = withPolicy(`export default { name: "wild", offer: () => ${answer} }`);
    await expect(runScenario(file, { out, set: ['policy.hailRadius=9000'] })).rejects.toThrow(message);
    expect(openRun(out).eventAt(3).type).toBe('RideRequested');
  });
});
