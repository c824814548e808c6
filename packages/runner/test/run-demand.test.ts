import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { diffRuns } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { expect, test } from 'vitest';
import { scratchFolder } from '#testing/scratch.ts';
import { loadScenario, prepareRun, runPrepared } from '../src/index.js';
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

test('a folder that is no run is refused as such', () =>
  expect(prepared({ network: { town: 1 }, demand: { file: scratchFolder() } })).rejects.toThrow('this is not a run'));
