import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { damaged, unlessRefused } from '#testing/damaged-bytes.ts';
import { needsData } from '#testing/needs.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { verifyFolder } from '@shuttles/replay/node';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { importRun } from '../src/index.js';

/** A one-way ring of four nodes, 1 km and 100 s apart. */
const RING = {
  'nodes.csv': 'node_index,pos_x,pos_y\n0,0,0\n1,1000,0\n2,1000,1000\n3,0,1000',
  'edges.csv': 'from_node,to_node,distance,travel_time\n0,1,1000,100\n1,2,1000,100\n2,3,1000,100\n3,0,1000,100',
};
const HEADER = 'vehicle,passenger,pickup_time,dropoff_time,origin,destination,party_size,fare';
const RIDES = `${HEADER}\nV,A,07:00,07:10,0,3,1,4.00\nV,B,07:03,07:06,1,2,2,\nW,C,07:00,07:30,1,0,1,2.5\n`;
const FLEETPY = {
  '1_user-stats.csv': `request_id,rq_time,earliest_pickup_time,start,end,decision_time,fare
served,0,90,1;-1;-1,2;-1;-1,,250
riding,5,5,1;-1;-1,0;-1;-1,,300
refused,10,10,0;-1;-1,3;-1;-1,20,
`,
  '2-0_op-stats.csv': `vehicle_id,start_time,end_time,start_pos,end_pos,driven_distance,rq_boarding,rq_alighting,route
0,0,100,0;-1;-1,1;-1;-1,990,,,0;1
0,100,110,1;-1;-1,1;-1;-1,0,served;riding,,
0,110,200,1;-1;-1,2;-1;-1,1010,,,1;2
0,205,215,2;-1;-1,2;-1;-1,0,,served,
0,215,250,2;-1;-1,2;3;0.5,500,,,2
`,
};

/** Imports from the ring's own folder: its rides.csv if `files` has one, or else the folder itself. */
async function imported(files, options = {}, folder = scratchFolder()) {
  for (const [name, content] of Object.entries({ ...RING, ...files })) writeFileSync(join(folder, name), content);
  const out = join(folder, 'run');
  const source = 'rides.csv' in files ? join(folder, 'rides.csv') : folder;
  const summary = await importRun(source, { out, force: true, ...options });
  const lines = readFileSync(join(out, 'events.jsonl'), 'utf8').trim().split('\n');
  const events = (type) => lines.map((line) => JSON.parse(line)).filter((event) => event.type === type);
  return { summary, events, fault: (await verifyFolder(out)).fault };
}

test("an operator's rides are split by leg and seat, beside the fares charged", async () => {
  const { events, fault } = await imported({ 'rides.csv': RIDES }, { tariff: { costPerKm: 3 } });
  expect(events('RunStarted')).toMatchObject([{ source: 'import', distances: 'estimated' }]);
  expect(events('PassengerAlighted').map((e) => [e.passenger, e.rideMetres, e.fareMicros, e.recordedMicros])).toEqual([
    ['B', 1000, 2_000_000, null],
    ['A', 3000, 7_000_000, 4_000_000],
    ['C', 3000, 9_000_000, 2_500_000],
  ]);
  expect(fault).toBeNull();
});

test('a FleetPy record ends every trip: delivered, never served, or still aboard', async () => {
  const { events, summary, fault } = await imported(FLEETPY);
  expect(events('PassengerAppeared')).toMatchObject([{ passenger: 'served', time: 90 }]);
  expect(events('PassengerAlighted')).toMatchObject([{ passenger: 'served', time: 205, fareMicros: 505_000 }]);
  expect(events('PassengerGaveUp')).toMatchObject([{ passenger: 'refused', time: 20 }]);
  expect(events('PassengerStranded')).toMatchObject([{ passenger: 'riding', time: 250 }]);
  expect(summary).toMatchObject({ emptyKm: 0.99, loadedKm: 1.51 });
  expect(fault).toBeNull();
});

test('any possible day of rides imports and verifies, in any order of rows', async () => {
  const ride = fc.tuple(fc.constantFrom('V', 'W'), fc.nat(6), fc.nat(3), fc.nat(3), fc.nat(3), fc.nat(3));
  const folder = scratchFolder();
  await fc.assert(
    fc.asyncProperty(fc.array(ride, { minLength: 1, maxLength: 12 }), async (rides) => {
      const rows = rides.map(([vehicle, start, minutes, from, to, party], id) =>
        [vehicle, id, start * 60, (start + minutes) * 60, from, to, party, ''].join(),
      );
      const { summary, fault } = await imported({ 'rides.csv': [HEADER, ...rows].join('\n') }, {}, folder);
      expect(fault).toBeNull();
      expect(summary.delivered).toBe(rides.length);
    }),
    { numRuns: 60 },
  );
});

test.each([
  ['rides.csv', { 'rides.csv': RIDES }],
  ['1_user-stats.csv', FLEETPY],
  ['2-0_op-stats.csv', FLEETPY],
])('a damaged %s gives a run that verifies, or an InputError', async (name, files) => {
  const folder = scratchFolder();
  await fc.assert(
    fc.asyncProperty(damaged(files[name]), async (bytes) => {
      const run = await unlessRefused(imported({ ...files, [name]: bytes }, {}, folder));
      expect(run?.fault ?? null).toBeNull();
    }),
    { numRuns: 200 },
  );
});

test("FleetPy's Trento run keeps its 1,000 riders and 2,230.4 km, 1,752.6 of them loaded", async (context) => {
  const out = join(scratchFolder(), 'run');
  const network = { file: needsData(context, 'trento-graph') };
  const { delivered, loadedKm, emptyKm } = await importRun(needsData(context, 'fleetpy-recorded'), { out, network });
  expect([delivered, (loadedKm + emptyKm).toFixed(1), loadedKm.toFixed(1)]).toEqual([1000, '2230.4', '1752.6']);
  expect(await verifyFolder(out)).toMatchObject({ ok: true, fares: 1000, distances: 'recorded' });
});
