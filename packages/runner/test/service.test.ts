// A street of five nodes, 007, 7, c, d and e, each a kilometre and 100 s from the next.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '@shuttles/log/internal/node';
import { receiptOf, verifyRun } from '@shuttles/replay';
import { storyOf } from '@shuttles/replay/internal';
import { openRun } from '@shuttles/replay/node';
import { needsData } from '#testing/needs.ts';
import { describe, expect, test } from 'vitest';
import { forkRun, loadScenario, prepareRun, runScenario } from '../src/index.js';
import { street } from './street.js';

const FAIR = 'policy: { name: fair, hailRadius: 9000 }\n';

async function served(lines, files, set = []) {
  const { file, out, folder } = street(lines, files);
  const warnings = [];
  const summary = await runScenario(file, { out, set, onWarning: (text) => warnings.push(text) });
  const run = openRun(out);
  expect((await verifyRun(run, { sha256 })).fault).toBeNull();
  const [header, ...rows] = readFileSync(join(out, 'passengers.csv'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const cells = (...names) =>
    rows.map((row) =>
      names
        .map((name) => row[header.indexOf(name)])
        .join(' ')
        .trim(),
    );
  const story = (id) => storyOf(receiptOf(run, id)).map(({ text }) => text);
  return { summary, run, warnings, cells, header, story, out, folder };
}

const prepared = async (lines, files) => prepareRun(await loadScenario(street(lines, files).file));
const fleetOf = async (table, files = {}) =>
  (await prepared('fleet: { file: fleet.csv, seats: 5 }', { 'fleet.csv': table, ...files })).fleet;

describe('a fleet from a file', () => {
  test('has shifts in order, sizes stated once, and defaults for the rest', async () => {
    const table = 'id,seats,wheelchairs,start,from,until\n007,,,e,22:00,06:00\nvan,,,,,\n007,8,1,7,06:00,14:00\n';
    const shifts = [
      { from: 21_600, until: 50_400 },
      { from: 79_200, until: 108_000, node: 4 },
    ];
    expect(await fleetOf(table)).toEqual([
      { shuttle: '007', seats: 8, wheelchairs: 1, node: 1, shifts },
      { shuttle: 'van', seats: 5 },
    ]);
  });

  test("has its dates on the demand's clock, across a change of the clocks", async () => {
    const trips = 'time,origin,destination\n2026-03-28 07:00,7,e\n';
    const table = 'id,from,until\nv,2026-03-29 06:00,14:00\n';
    const lines = 'fleet: { file: fleet.csv }';
    const { file } = street(lines, { 'trips.csv': trips, 'fleet.csv': table });
    const { fleet } = await prepareRun(await loadScenario(file, { set: ['demand.timeZone=Europe/Rome'] }));
    expect(fleet[0].shifts).toEqual([{ from: 29 * 3600, until: 37 * 3600 }]);
  });

  test('starts between two nodes where its coordinates say so', async () => {
    const { fleet, roadMap } = await prepared('fleet: { file: fleet.csv }', {
      'fleet.csv': 'id,start\nv,"1500, 20"\n',
    });
    expect([roadMap.nodes.x[fleet[0].node], roadMap.nodes.y[fleet[0].node]]).toEqual([1500, 0]);
  });

  test('warns of rows that may not be meant as shuttles', async () => {
    const { warnings } = await prepared('fleet: { file: fleet.csv }', {
      'fleet.csv': 'id,seats\nvan,4\nVan,4\nas of May\n',
    });
    expect(warnings.join()).toMatch(/line 4: a row with one cell.*"van" and "Van" are two shuttles/);
  });

  test.each([
    ['id,from,until\nv,06:00,12:00\nv,11:00,15:00', /line 3.*"v" has a shift that overlaps the one on line 2/],
    ['id,seats\nv,4\nv,4', /line 3.*overlaps/],
    ['id,seats,from,until\nv,4,06:00,07:00\nv,8,08:00,09:00', /line 3.*8 under seats here, and 4 on line 2/],
    ['id,from,until\nv,6,14', /line 2.*could be hours or seconds/],
    ['id,from,until\nv,5000,4000', /line 2.*is not after the start/],
    ['id,seats\nv,0', /line 2.*not a number of seats/],
    ['id,start\nv,x', /line 2.*node "x" is not on the map/],
    ['id,seats\n', /lists no shuttle/],
    ['time,origin\n1,2', /no column for id/],
    ['<network/>', /<network> and not <vehicles>/],
  ])('is refused for %j', (table, message) => expect(fleetOf(table)).rejects.toThrow(message));

  test('takes no ride that would outlast a shift, and pays for whole shifts', async () => {
    const files = {
      'fleet.csv': 'id,start,from,until,colour\nv,007,1000,1500,red\nv,e,3000,4800,red\n',
      'trips.csv':
        'id,time,origin,destination,give_up\nA,1000,007,c,\nB,1400,c,7,\nC,1501,007,7,1600\nD,1301,c,e,1310\nE,2990,e,d,',
    };
    const { cells, summary, warnings, story } = await served(
      `${FAIR}fleet: { file: fleet.csv, idle: park }\ncosts: { perKm: 0.5, perHour: 36 }`,
      files,
    );
    expect(cells('id', 'boarded_s', 'alighted_s', 'reason')).toEqual([
      'A 1000 1200',
      'B 1400 1500',
      'C   shift',
      'D   shift',
      'E 3050 3150',
    ]);
    expect(story('C')).toContain(
      'hailed and got no offer; 1 shuttle in range: for 1, the ride did not fit into a shift',
    );
    // 4 km with riders and 3 km to the second shift's start; 2,300 s at a cent each.
    expect(summary).toMatchObject({ vehicleKm: 7, operatingCost: 26.5, costPerRide: 8.833333, costRecovery: 0.150943 });
    expect(warnings).toEqual([
      expect.stringContaining('not read: "colour"'),
      'No shuttle is on shift for 1 of 5 passengers.',
    ]);
  });

  test.each(['fair', 'paper'])('%s: wheelchairs go only where a place is free', async (policy) => {
    const trips = 'id,time,origin,destination,wheelchairs,give_up\nA,0,007,e,yes,\nB,0,007,e,1,30\nC,0,007,e,0,\n';
    const { cells } = await served(`policy: { name: ${policy} }\nfleet: { size: 1, start: [007], wheelchairs: 1 }`, {
      'trips.csv': trips,
    });
    expect(cells('id', 'status', 'reason')).toEqual(['A delivered', 'B gave_up wheelchair', 'C delivered']);
  });
});

describe('walking', () => {
  const STOPS = 'fleet: { size: 1, start: [7], idle: park }\nstops: { file: stops }\n';
  const WALKS = ['policy.maxWalk=1000', 'policy.walkSpeed=2'];

  test('people use only stops, reach them in time, and are told why they cannot ride', async () => {
    const trips = [
      'id,time,origin,destination,arrive_by,max_walk,wheelchairs',
      ...['A,0,007,e,1200,,', 'late,0,007,e,1199,,', 'near,0,007,e,,999,', 'chair,0,007,d,,,1', 'same,0,007,7,,,'],
    ].join('\n');
    const { cells, summary, story } = await served(
      FAIR + STOPS,
      { stops: 'id,name,node\n1,Mill,7\n2,Quay,d\n', 'trips.csv': trips },
      WALKS,
    );
    expect(cells('id', 'boarded_s', 'alighted_s', 'walk_m', 'walk_after_m', 'reason')).toEqual([
      'A 500 700 1000 1000',
      ...['late     wait', 'near     no_stop', 'chair     no_stop', 'same     same_stop'],
    ]);
    expect(summary).toMatchObject({
      meanWalkMetres: 1000,
      meanWalkAfterMetres: 1000,
      revenue: 2,
      unroutableReasons: { no_stop: 2, same_stop: 1 },
    });
    expect(story('A')).toContain(
      'agreed to board at Mill, 1.00 km along the streets, to be there at 00:08:20, and to alight at Quay, 1.00 km from their destination',
    );
    expect(story('late')[1]).toContain('someone would have arrived late');
    expect(story('near').join()).toContain('no stop is within a walk of 999 m of the origin or the destination');
  });

  test('a run without walks or costs has none of their columns and figures', async () => {
    const { header, summary } = await served(FAIR, {});
    expect([...header, ...Object.keys(summary)].filter((name) => /after|cost|hours/i.test(name))).toEqual([]);
  });

  test('a fork repeats such a run, and one that allows a longer walk serves those who had no stop', async () => {
    const files = { stops: 'node\n7\nd\n', 'fleet.csv': 'id,start,from,until\nv,7,07:00,09:00\n' };
    const set = ['policy.walkSpeed=5', 'costs.perKm=1', 'fleet.idle=rebalance'];
    const { out, folder, summary } = await served(
      `${FAIR}fleet: { file: fleet.csv }\nstops: { file: stops }`,
      files,
      set,
    );
    expect(summary.delivered).toBe(1);
    expect((await forkRun(out, { seq: 1 }, { out: join(folder, 'same') })).summary).toEqual(summary);
    const longer = await forkRun(out, { seq: 1 }, { out: join(folder, 'longer'), set: ['policy.maxWalk=1000'] });
    expect(longer.summary.delivered).toBe(3);
  });

  test('a policy that takes people where it sees them is refused stops', () =>
    expect(prepared(STOPS, { stops: 'node\n7\n' })).rejects.toThrow(/paper.*cannot keep to stops/));
});

describe('files that name links and coordinates', () => {
  const link = (from, to) =>
    `<link id="${from}${to}" from="${from}" to="${to}" length="1000" freespeed="10" capacity="1" permlanes="1"/>`;
  // On the equator, at the middle of UTM zone 31: node a is at 3° east.
  const network = `<network><attributes><attribute name="coordinateReferenceSystem" class="java.lang.String">EPSG:32631</attribute></attributes>
    <nodes><node id="a" x="500000" y="0"/><node id="b" x="501000" y="0"/></nodes><links>${link('a', 'b')}${link('b', 'a')}</links></network>`;
  async function onLinks(set, files) {
    const { file, folder } = street(FAIR, {
      'net.xml': network,
      'trips.csv': 'time,origin,destination\n0,a,b',
      ...files,
    });
    const paths = ['network.file=net.xml', ...set].map((setting) => setting.replace('=', `=${folder}/`));
    return prepareRun(await loadScenario(file, { set: paths }));
  }
  const point = (lon, properties) => ({
    type: 'Feature',
    properties,
    geometry: { type: 'Point', coordinates: [lon, 0] },
  });
  const GTFS = 'stop_id,stop_name,stop_lat,stop_lon,location_type\ns,Mill,0,3,0\np,Station,0,3.005,1\nfar,Far,0,4,\n';

  test.each([
    ['GTFS', GTFS],
    ['GeoJSON', JSON.stringify({ features: [point(3, { id: 's', name: 'Mill' }), point(4, { id: 'far' })] })],
    [
      'MATSim, by link',
      '<transitSchedule><transitStops><stopFacility id="s" name="Mill" x="0" y="0" linkRefId="ba"/><stopFacility id="far" x="9e5" y="0"/></transitStops></transitSchedule>',
    ],
    [
      'MATSim, on a link for trams',
      '<transitSchedule><stopFacility id="s" name="Mill" x="500000" y="9" linkRefId="pt"/><stopFacility id="far" x="9e5" y="0"/></transitSchedule>',
    ],
  ])('stops in %s', async (_, stops) => {
    const { roadMap, warnings } = await onLinks(['stops.file=stops'], { stops });
    expect(roadMap.stops).toEqual([{ id: 's', name: 'Mill', node: roadMap.nodes.id.indexOf('a') }]);
    expect(warnings.join()).toContain('1 of 2 stops are off the map, and left out. The first is stop "far"');
  });

  test('stops in the folder of a GTFS feed', async () =>
    expect((await onLinks(['stops.file=.'], { 'stops.txt': GTFS })).roadMap.stops).toMatchObject([{ id: 's' }]));

  test("MATSim's general vehicles have their seats by type, and those with no start are left out", async () => {
    const own = { startLink: 'ab', serviceBeginTime: 0, serviceEndTime: 8000 };
    const attributes = Object.entries(own).map(([name, value]) => `<attribute name="${name}">${value}</attribute>`);
    const vehicles = `<vehicleDefinitions><vehicleType id="van"><capacity seats="6"/></vehicleType>
      <vehicle id="v" type="van"><attributes>${attributes.join('')}</attributes></vehicle>
      <vehicle id="car" type="van"/></vehicleDefinitions>`;
    const { fleet } = await onLinks(['fleet.file=v.xml'], { 'v.xml': vehicles });
    expect(fleet).toMatchObject([{ shuttle: 'v', seats: 6, shifts: [{ from: 0, until: 8000 }] }]);
  });

  test('shifts may be written without colons, also past midnight', async () => {
    const { fleet } = await onLinks(['fleet.file=f.csv'], { 'f.csv': 'id,from,until\nday,0600,1400\nnight,2200,0600' });
    expect(fleet.map(({ shifts }) => shifts)).toEqual([
      [{ from: 21_600, until: 50_400 }],
      [{ from: 79_200, until: 108_000 }],
    ]);
  });

  test("MATSim's vehicles start at the end of their links", async () => {
    const vehicles = '<vehicles><vehicle id="v" start_link="ab" t_0="21600.0" t_1="104400" capacity="4.0"/></vehicles>';
    const { fleet, roadMap } = await onLinks(['fleet.file=v.xml'], { 'v.xml': vehicles });
    const shifts = [{ from: 21_600, until: 104_400 }];
    expect(fleet).toEqual([{ shuttle: 'v', seats: 4, node: roadMap.nodes.id.indexOf('b'), shifts }]);
  });
});

describe('in real towns', () => {
  test('Trento: short walks serve everyone with less driving', async (context) => {
    const graph = needsData(context, 'trento-graph');
    const summary = await runScenario({
      network: { file: graph },
      demand: { file: join(graph, 'demand-1000.csv') },
      fleet: { size: 50, idle: 'park', dwell: 10 },
      policy: { name: 'fair', maxDetour: 1.4, maxWalk: 250 },
    });
    expect(summary.delivered).toBe(1000);
    expect(summary.vehicleKm).toBeLessThan(1750);
    expect(summary.meanWaitSeconds).toBeLessThan(116);
    expect(summary.meanWalkMetres + summary.meanWalkAfterMetres).toBeLessThan(150);
  });

  test('Mielec: rebalancing cuts the wait by 12%, for at most 25% more driving', async (context) => {
    const file = (name) => join(needsData(context, 'matsim/mielec'), name);
    const under = (idle) =>
      runScenario({
        network: { file: file('network.xml') },
        demand: { file: file('plans_only_drt_1.0.xml.gz'), patience: 600 },
        fleet: { file: file('vehicles-10-cap-4.xml'), dwell: 60, idle },
        policy: { name: 'fair', hailRadius: 20_000 },
      });
    const [parked, moving] = [await under('park'), await under('rebalance')];
    expect(moving.meanWaitSeconds / parked.meanWaitSeconds).toBeLessThan(0.88);
    expect(moving.vehicleKm / parked.vehicleKm).toBeLessThan(1.25);
  });
});
