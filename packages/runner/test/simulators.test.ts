import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { needsData, needsProgram } from '#testing/needs.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { verifyFolder } from '@shuttles/replay/node';
import { describe, expect, test } from 'vitest';
import { importRun, runScenario } from '../src/index.js';

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

async function imported(source, options = {}) {
  const out = join(scratchFolder(), 'run');
  const warnings: string[] = [];
  await importRun(source, { out, onWarning: (warning) => warnings.push(warning), ...options });
  expect((await verifyFolder(out)).fault).toBeNull();
  const log = readFileSync(join(out, 'events.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const map = JSON.parse(readFileSync(join(out, 'network.json'), 'utf8'));
  return { warnings, map, events: (type) => log.filter((event) => event.type === type) };
}

function folderWith(files: Record<string, string>) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

describe('MATSim', () => {
  test('Mielec runs from its own network and plans', async (context) => {
    const file = (name) => JSON.stringify(needsData(context, `matsim/mielec/${name}`));
    const folder = folderWith({
      'mielec.yaml': `network: { file: ${file('network.xml')} }
demand: { file: ${file('plans_only_drt_1.0.xml.gz')}, patience: 600 }
fleet: { size: 10, seats: 4, idle: park, dwell: 60 }
policy: { name: fair, hailRadius: 20000 }`,
    });
    const out = join(folder, 'run');
    const summary = await runScenario(join(folder, 'mielec.yaml'), { out });
    expect(summary).toMatchObject({ passengers: 388, delivered: 385 });
    expect((await verifyFolder(out)).fault).toBeNull();
  });

  test("Berlin's table has MATSim's own figures", async (context) => {
    const table = needsData(context, 'matsim/berlin/drt_trips_drt.csv.gz');
    const summary = await importRun(table, { out: join(scratchFolder(), 'run'), network: { crs: 'EPSG:31468' } });
    expect(summary).toMatchObject({ passengers: 22_215, delivered: 22_215, shuttles: 1100 });
    expect([summary.meanWaitSeconds.toFixed(1), summary.meanRideSeconds.toFixed(1)]).toEqual(['230.1', '889.8']);
  });

  const PLACES = 'fromLinkId;fromX;fromY;toLinkId;toX;toY;waitTime;arrivalTime';
  const ridesOf = ({ events }) =>
    events('PassengerAlighted').map(({ passenger, shuttle, time, recordedMicros }) => {
      const [request, boarding] = ['RideRequested', 'PassengerBoarded'].map((type) =>
        events(type).find((event) => event.passenger === passenger),
      );
      return [
        passenger,
        shuttle,
        request.appears,
        boarding.time,
        time,
        request.record.metres,
        request.directMetres,
        recordedMicros,
      ];
    });

  test('the older table of rides needs only its coordinate system', async () => {
    const folder = folderWith({
      'drt_trips.csv': `departureTime;personId;vehicleId;${PLACES};travelTime;travelDistance_m;direcTravelDistance_m
16.0;7;drt1;a;4590000;5820000;b;4591000;5820000;103.0;409.0;290.0;1795.39;1500
90000.0;7;drt1;b;4591000;5820000;b;4591000;5820000;0.0;90060.0;60.0;0;0`,
    });
    const run = await imported(join(folder, 'drt_trips.csv'), { network: { crs: 'EPSG:31468' } });
    expect(ridesOf(run)).toEqual([
      ['7', 'drt1', 16, 119, 409, 1795.39, 1500, null],
      ['7#2', 'drt1', 90000, 90000, 90060, 0, 0, null],
    ]);
    expect(run.map.crs).toContain('+lat_0=52.5');
  });

  test.each(['departureTime', 'readyForPickupTime'])(
    'the present table, with %s, has fares and follows a network',
    async (time) => {
      const link = (id) => `<link id="${id}" from="${id[0]}" to="${id[1]}" length="1000" freespeed="10"/>`;
      const folder = folderWith({
        'network.xml': `<network><nodes>${[...'abc'].map((id, i) => `<node id="${id}" x="${900 * i}" y="0"/>`).join('')}</nodes>
        <links>${['ab', 'bc', 'ca'].map(link).join('')}</links></network>`,
        'drt_legs.csv': `submissionTime;${time};personId;requestId;vehicleId;${PLACES};inVehicleTravelTime;travelDistance_m;directTravelDistance_m;fareForLeg;latestDepartureTime
0.0;100.0;Ann;drt_0;v;ca;0;0;bc;1800;0;20.0;400.0;280.0;2000;2000;-2.5;700
0.0;100.0;Ben;drt_0;v;ca;0;0;bc;1800;0;20.0;400.0;280.0;2000;2000;2.5;∞`,
      });
      const run = await imported(join(folder, 'drt_legs.csv'), { network: { file: join(folder, 'network.xml') } });
      expect(ridesOf(run)).toEqual(['Ann', 'Ben'].map((id) => [id, 'v', 100, 120, 400, 2000, 2000, 2_500_000]));
      expect(run.events('ShuttleDeparted').map(({ edges }) => edges.map((edge) => run.map.edges.id[edge]))).toEqual([
        ['ab', 'bc'],
      ]);
    },
  );
});

describe('SUMO', () => {
  /** Four streets by four, some 200 m apart and not quite straight, with two lanes each way on two of them. */
  function town() {
    const four = [0, 1, 2, 3];
    const nodes = four.flatMap((row) =>
      four.map(
        (column) =>
          `<node id="${1 + 4 * row + column}" lat="${46 + row * 0.002 + (column % 2) * 0.0003}" lon="${11 + column * 0.003}"/>`,
      ),
    );
    const way = (id, refs) =>
      `<way id="${id}">${refs.map((ref) => `<nd ref="${ref}"/>`).join('')}<tag k="highway" v="tertiary"/><tag k="lanes" v="${id % 4 === 2 ? 4 : 2}"/><tag k="maxspeed" v="50"/></way>`;
    const ways = four.flatMap((i) => [
      way(
        1 + i,
        four.map((j) => 1 + 4 * i + j),
      ),
      way(
        5 + i,
        four.map((j) => 1 + i + 4 * j),
      ),
    ]);
    return `<osm version="0.6">${nodes.join('\n')}${ways.join('\n')}</osm>`;
  }

  const attributesOf = (xml: string, name: string) =>
    [...xml.matchAll(new RegExp(`<${name} [^>]*>`, 'g'))].map(([tag]) =>
      Object.fromEntries([...tag.matchAll(/(\w+)="([^"]*)"/g)].map(([, key, value]) => [key, value])),
    );

  function simulated(context, flags: string) {
    const cwd = folderWith({ 'town.osm': town() });
    const run = (program, line) =>
      execFileSync(
        needsProgram(context, program, program.toUpperCase()),
        `--xml-validation never --no-warnings ${line}`.split(' '),
        { cwd, stdio: 'pipe' },
      );
    run('netconvert', '--osm-files town.osm -o town.net.xml');
    const edges = attributesOf(readFileSync(join(cwd, 'town.net.xml'), 'utf8'), 'edge').flatMap((edge) =>
      edge.function ? [] : edge.id,
    );
    const edge = (i) => edges[i % edges.length];
    // A mesoscopic taxi leaves the run unless it is told to wait.
    const park = (id) => (flags.includes('meso') ? `<stop edge="${id}" triggered="person" parking="true"/>` : '');
    const taxis = [0, 1, 2].map(
      (i) =>
        `<vehicle id="taxi${i}" type="taxi" line="taxi" depart="0"><route edges="${edge(9 * i)}"/>${park(edge(9 * i))}</vehicle>`,
    );
    const people = Array.from(
      { length: 24 },
      (_, i) =>
        `<person id="p${i}" depart="${10 + 12 * i}" departPos="${20 + 3 * i}"><ride from="${edge(5 * (i % 4))}" to="${edge(21 + 2 * (i % 5))}" lines="taxi"/></person>`,
    );
    const type =
      '<vType id="taxi" vClass="taxi" personCapacity="4"><param key="has.taxi.device" value="true"/><param key="device.taxi.dropOffDuration" value="10"/></vType>';
    writeFileSync(join(cwd, 'given'), `<routes>${type}${taxis.join('')}${people.join('\n')}</routes>`);
    run(
      'sumo',
      `-n town.net.xml -r given --xml-validation.net never --xml-validation.routes never --no-step-log ${flags} --stop-output c` +
        ' --tripinfo-output a --tripinfo-output.write-unfinished --vehroute-output b --vehroute-output.exit-times --vehroute-output.write-unfinished',
    );
    return cwd;
  }

  /** Holds the run against the trip info, which is read here by other means. */
  async function expectAsInSumo(folder) {
    const run = await imported(folder);
    const { events } = run;
    const tripInfo = readFileSync(join(folder, 'a'), 'utf8');
    const rides = attributesOf(tripInfo, 'ride');
    const people = attributesOf(tripInfo, 'personinfo');
    expect(events('RideRequested')).toHaveLength(24);
    people.forEach(({ id, depart }, i) => {
      const ride = rides[i];
      const [request, boarding, alighting] = ['RideRequested', 'PassengerBoarded', 'PassengerAlighted'].map((type) =>
        events(type).find(({ passenger }) => passenger === id),
      );
      expect([request.appears, boarding?.shuttle ?? 'NULL', boarding?.time ?? -1, alighting?.time ?? -1]).toEqual([
        +depart,
        ride.depart < 0 ? 'NULL' : ride.vehicle,
        +ride.depart,
        +ride.arrival,
      ]);
      if (alighting) expect(Math.abs(alighting.rideMetres / ride.routeLength - 1)).toBeLessThan(0.01);
    });
    for (const { id, routeLength } of attributesOf(tripInfo, 'tripinfo')) {
      const driven = sum(events('ShuttleArrived').flatMap(({ shuttle, metres }) => (shuttle === id ? metres : [])));
      expect(Math.abs(driven / routeLength - 1)).toBeLessThan(0.01);
    }
    const aboard = people.filter((_, i) => rides[i].depart >= 0 && rides[i].arrival < 0).map(({ id }) => id);
    expect(
      events('PassengerStranded')
        .map(({ passenger }) => passenger)
        .sort(),
    ).toEqual(aboard.sort());
    return { ...run, aboard };
  }

  test.for([
    ['greedyShared', 3000, ''],
    ['routeExtension', 3000, ' --vehroute-output.last-route'],
    ['routeExtension', 400, ''],
    ['greedyShared', 3000, ' --mesosim'],
    ['greedyShared', 1500, ' --device.taxi.idle-algorithm randomCircling'],
  ] as const)(
    'a run under %s to %i s%s has its rides, times, lengths and roads',
    async ([dispatcher, end, more], context) => {
      const folder = simulated(context, `--device.taxi.dispatch-algorithm ${dispatcher} -e ${end}${more}`);
      const { events, map, warnings, aboard } = await expectAsInSumo(folder);
      expect(warnings).toEqual([]);
      expect(aboard.length > 0).toBe(end === 400);
      expect(events('LegCompleted').some(({ riders }) => riders.length > 1)).toBe(true);

      const { from, to, id, metres } = map.edges;
      const routes = readFileSync(join(folder, 'b'), 'utf8').split('<vehicle id="').slice(1);
      for (const vehicle of routes) {
        const drives = events('ShuttleDeparted').filter(({ shuttle }) => vehicle.startsWith(`${shuttle}"`));
        for (const drive of drives) {
          expect([drive.from, ...drive.edges.map((edge) => to[edge])]).toEqual([
            ...drive.edges.map((edge) => from[edge]),
            drive.to,
          ]);
          // The map has each junction's mean length, and the drive the turn that was made or, if mesoscopic, none.
          expect(Math.abs(sum(drive.edges.map((edge) => metres[edge])) - drive.metres)).toBeLessThan(
            15 + (more.includes('meso') ? 0.15 : 0.05) * drive.metres,
          );
        }
        const driven = drives
          .flatMap(({ edges }) => edges.map((edge) => id[edge]))
          .filter((edge, i, all) => edge !== all[i - 1]);
        expect(attributesOf(vehicle, 'route').at(-1).edges).toContain(driven.join(' '));
      }
    },
  );

  test('each file but the trip info may be missing', async (context) => {
    const folder = simulated(context, '--device.taxi.dispatch-algorithm routeExtension -e 400');
    for (const [file, warning] of [
      ['c', /^$/],
      ['b', /No route leads to every stop of 3 taxis/],
      ['given', /No file says where/],
    ] as const) {
      rmSync(join(folder, file));
      expect((await expectAsInSumo(folder)).warnings.join()).toMatch(warning);
    }
  });

  const NET = `<net><edge id="ab" from="a" to="b"><lane id="ab_0" allow="custom1" speed="10" length="900"/></edge>
    <junction id="a" x="0" y="0"/><junction id="b" x="900" y="0"/></net>`;
  const TRIPS = `<tripinfos><personinfo id="Ann" depart="07:00:00">
    <ride waitingTime="00:00:10" vehicle="bus" depart="07:00:10" arrival="07:05:00" routeLength="1"/>
    <ride waitingTime="00:01:00" vehicle="cab" depart="07:06:00" arrival="07:08:00" arrivalPos="800" routeLength="700"/>
    <stop arrival="-00:00:00"/><ride waitingTime="-1" vehicle="NULL" depart="-1" arrival="-1" routeLength="-1"/></personinfo>
    <tripinfo id="bus" depart="06:00:00" devices="tripinfo_bus"/></tripinfos>`;
  const STOPS = `<stops><stopinfo id="cab" lane="ab_0" pos="100" started="07:05:50" ended="07:06:00"/>
    <stopinfo id="cab" lane="ab_0" pos="800" started="07:07:30" ended="-1"/></stops>`;

  test('clock times, a road for one class, buses and a ride that never began are all accounted for', async () => {
    const { events, warnings } = await imported(folderWith({ NET, TRIPS, STOPS }));
    expect(events('ShuttleDeparted')).toMatchObject([{ shuttle: 'cab', time: 25560, arrives: 25650, metres: 700 }]);
    expect(events('RideRequested')).toMatchObject([{ passenger: 'Ann', appears: 25500 }]);
    expect(events('RequestRejected')).toMatchObject([{ passenger: 'Ann#2', person: 'Ann', reason: 'not_begun' }]);
    expect(warnings.join()).toMatch(/Left out 1 ride by other vehicles.*write-unfinished/);
  });

  test('without exit times, a stop further back on its edge is reached by the way round', async () => {
    const back = '<edge id="ba" from="b" to="a"><lane id="ba_0" speed="10" length="900"/></edge>';
    const { events, map } = await imported(
      folderWith({
        NET: NET.replace('<junction', `${back}<junction`),
        TRIPS: TRIPS.replace('"700"', '"1720"'),
        STOPS: STOPS.replace('"800"', '"20"'),
        ROUTES: '<routes><vehicle id="cab"><route edges="ab ba ab"/></vehicle></routes>',
      }),
    );
    const { edges, metres } = events('ShuttleDeparted').at(-1);
    expect([metres, sum(edges.map((edge) => map.edges.metres[edge]))]).toEqual([1720, 1720]);
  });

  test.each([
    [{ NET, STOPS }, /no trip info.*--tripinfo-output/s],
    [{ TRIPS, STOPS }, /no SUMO network.*--network/s],
    [{ NET, TRIPS, AGAIN: TRIPS }, /"Ann" is in the trip info twice/],
    [{ NET: NET.replaceAll('ab', 'xy'), TRIPS, STOPS }, /no edge "ab", which the outputs name/],
  ])('a folder that cannot be a run says why', (files, message) =>
    expect(imported(folderWith(files))).rejects.toThrow(message),
  );
});
