import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { diffRuns } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { expect, test } from 'vitest';
import { scratchFolder } from '#testing/scratch.ts';
import { importRun, loadScenario, prepareRun, runPrepared } from '../src/index.js';
import { street } from './street.js';

const prepared = async (keys) => prepareRun(await loadScenario(keys));

async function recorded(keys) {
  const out = join(scratchFolder(), 'run');
  await runPrepared(await prepared(keys), { out });
  return out;
}

const passengersOf = (run: string) => readFileSync(join(run, 'passengers.csv'), 'utf8');

test('a simulation as demand gives the same trips again', async () => {
  const keys = { network: { town: 1 }, fleet: { size: 3 }, policy: { name: 'fair' } };
  const first = await recorded({ ...keys, demand: { commuters: { count: 20 } } });
  const second = await recorded({ ...keys, demand: { file: first } });
  expect(passengersOf(second)).toBe(passengersOf(first));
  expect((await diffRuns(openRun(first), openRun(second))).passengers).toEqual([]);
});

test("a row keeps its own limits, takes the scenario's patience, and stays unroutable if it was", async () => {
  const trips =
    'id,time,origin,destination,give_up,cancel_at,party_size\nA,100,007,e,,,2\nB,200,7,d,230,210,\nC,0,x,e,,,';
  const { folder } = street('', { 'trips.csv': trips });
  const run = await recorded({ network: { file: folder }, demand: { file: join(folder, 'trips.csv') } });
  const { demand } = await prepared({ network: { file: folder }, demand: { file: run, patience: 60 } });
  expect(demand).toMatchObject([
    { passenger: 'A', origin: 0, destination: 4, party: 2, appears: 100, givesUp: 160, cancelsAt: null },
    { passenger: 'B', origin: 1, destination: 3, party: 1, appears: 200, givesUp: 230, cancelsAt: 210 },
    { passenger: 'C', reason: 'off_map' },
  ]);
});

test('on another map a place goes by its position, whatever the nodes are called', async () => {
  const { folder } = street();
  const run = await recorded({ network: { file: folder }, demand: { file: join(folder, 'trips.csv') } });
  const other = street('', {
    'nodes.csv': 'node_index,pos_x,pos_y\ne,0,40\n007,3000,40',
    'edges.csv': 'from_node,to_node,distance,travel_time\ne,007,3000,300\n007,e,3000,300',
  });
  const { demand, roadMap, warnings } = await prepared({ network: { file: other.folder }, demand: { file: run } });
  const ends = (row) => row.reason ?? [row.origin, row.destination].map((node) => roadMap.nodes.x[node]);
  expect(demand.map(ends)).toEqual(['off_map', [1000, 3000], 'off_map']);
  expect(warnings).toEqual([expect.stringContaining('2 of 3 rows')]);
});

test.for(['paper', 'import'])('a run of format 1 is demand too: %s', async (name) => {
  const folder = fileURLToPath(new URL(`../../../apps/cli/test/fixtures/format-1/${name}`, import.meta.url));
  const { demand } = await prepared({ network: { file: join(folder, 'network.json') }, demand: { file: folder } });
  const asked = openRun(folder).batches({ types: ['RideRequested'] });
  const { value: requests } = await asked[Symbol.asyncIterator]().next();
  expect(requests.length).toBeGreaterThan(1);
  for (const { passenger, row, origin, destination, appears } of requests)
    expect(demand[row]).toMatchObject({ passenger, origin, destination, appears });
});

const square = (id: string, west: number, east: number) => ({
  type: 'Feature',
  properties: { id },
  geometry: {
    type: 'Polygon',
    coordinates: [[west, east, east, west, west].map((lon, at) => [lon, at & 2 ? 46.01 : 45.99])],
  },
});

test('rides between zones get seeded places in them, and are compared with what the operator charged', async () => {
  const folder = scratchFolder();
  const saved = (name: string, content) => {
    writeFileSync(join(folder, name), Array.isArray(content) ? content.join('\n') : JSON.stringify(content));
    return join(folder, name);
  };
  const road = { type: 'LineString', coordinates: [11, 11.03].map((lon) => [lon, 46]) };
  const map = saved('road.geojson', {
    type: 'FeatureCollection',
    features: [{ type: 'Feature', properties: {}, geometry: road }],
  });
  const squares = [square('west', 11, 11.01), square('east', 11.02, 11.03), square('sea', 11.2, 11.21)];
  const zones = saved('zones.geojson', { type: 'FeatureCollection', features: squares });
  const ends = [...Array(10).fill('west,east'), 'west,west', 'west,sea', 'unknown,east'];
  const rides = saved('rides.csv', [
    'pickup_time,dropoff_time,origin_zone,destination_zone,fare',
    ...ends.map((both, at) => `2026-03-04 ${10 + at}:00,2026-03-04 ${10 + at}:30,${both},9`),
  ]);
  const record = join(folder, 'record');
  await importRun(rides, { out: record, table: { zones, timeZone: 'Europe/Rome' } });
  const keys = { network: { file: map }, demand: { file: record }, fleet: { size: 1 }, policy: { name: 'fair' } };

  const [one, again, other] = await Promise.all([1, 1, 2].map((seed) => prepared({ ...keys, seed })));
  const west = Math.min(...one.roadMap.nodes.x);
  // At this latitude, a hundredth of a degree is 775 m.
  const thirdOf = (node: number) => Math.floor((one.roadMap.nodes.x[node] - west) / 775);
  expect(one.demand.map((row) => row.reason ?? [row.origin, row.destination].map(thirdOf).join())).toEqual([
    ...Array(10).fill('0,2'),
    ...['0,0', 'off_map', 'off_map'],
  ]);
  expect(new Set(one.demand.map(({ x }) => x)).size).toBeGreaterThan(5);
  expect(again.demand).toEqual(one.demand);
  expect(other.demand.map(({ x }) => x)).not.toEqual(one.demand.map(({ x }) => x));

  const pooled = openRun(await recorded(keys));
  expect(pooled.started.calendar).toEqual({ date: '2026-03-04', timeZone: 'Europe/Rome' });
  const { riders, passengers } = await diffRuns(openRun(record), pooled);
  expect(riders).toMatchObject({
    ...{ deliveredInBoth: 11, deliveredOnlyBefore: 2, deliveredOnlyAfter: 0, arrivedSooner: 11 },
    means: { before: { waitSeconds: null, rideSeconds: 1800, paidMicros: 9_000_000 } },
  });
  expect(passengers[0].paidChangeMicros).toBe(passengers[0].after.chargedMicros - 9_000_000);

  const inPounds = openRun(await recorded({ ...keys, tariff: { currency: 'GBP' } }));
  expect((await diffRuns(openRun(record), inPounds)).passengers[0].paidChangeMicros).toBeNull();
});

test('a folder that is no run is refused as such', () =>
  expect(prepared({ network: { town: 1 }, demand: { file: scratchFolder() } })).rejects.toThrow('this is not a run'));
