import { gzipSync } from 'node:zlib';
import { createRoads } from '@shuttles/roads';
import { describe, expect, test } from 'vitest';
import { planeOf, readDemand, readMap } from '../../src/index.js';
import { readDemandAt } from '../../src/internal.js';
import { Kerbs } from '@shuttles/roads/internal';
import { saved } from './map-files.js';

const mapOf = (xml, options = {}) => readMap(saved({ 'network.xml': xml }), options);
const settings = { patience: 600, maxSnap: 250 };
const named = (name, value) => `<attributes><attribute name="${name}" class="x">${value}</attribute></attributes>`;

/** Nodes a to d, 1 km apart from west to east, with a link each way between neighbours. */
function matsimNetwork({ head = '', links = '', x = 0, y = 0, ab = '' } = {}) {
  const link = (id, inner = '') =>
    `<link id="${id}" from="${id[0]}" to="${id[1]}" length="1100" freespeed="10" capacity="1" permlanes="1">${inner}</link>`;
  return `<?xml version="1.0"?><!DOCTYPE network SYSTEM "network_v2.dtd"><network>${head}
    <nodes>${[...'abcd'].map((id, i) => `<node id="${id}" x="${x + 1000 * i}" y="${y}"/>`).join('')}
    <node id="station" x="${x}" y="${y + 500}"/></nodes>
    <links>${link('ab', ab)}${['ba', 'bc', 'cb', 'cd', 'dc'].map((id) => link(id)).join('')}${links}</links></network>`;
}
const BERLIN = { x: 4_590_000, y: 5_820_000 };

describe('a MATSim network', () => {
  test('keeps the links that cars may use, with their own lengths, also from gzip', async () => {
    const links = `<link id="rail" from="a" to="station" length="9" freespeed="Infinity" modes="pt, bike"/>
      <link id="none" from="a" to="d" length="9" freespeed="9" modes=""/>
      <link id="lane" from="a" to="d" length="9" freespeed="9" modes="bus"/>
      <link id="loop" from="d" to="d" length="0" freespeed="Infinity" modes="pt, car"/>`;
    const { map, warnings } = await mapOf(gzipSync(matsimNetwork({ links })));
    expect(map.nodes.id).toEqual(['a', 'b', 'c', 'd']);
    expect(map.edges.id).toEqual(['ab', 'ba', 'bc', 'cb', 'cd', 'dc', 'loop']);
    expect([map.crs, warnings, createRoads(map).metres(0, 3), createRoads(map).seconds(0, 3)]).toEqual([
      null,
      [],
      3300,
      330,
    ]);
    expect((await mapOf(matsimNetwork({ links }), { vehicle: 'bus' })).map.edges.id).toContain('lane');
  });

  test.each(['EPSG:31468', 'GK4', 'DHDN_GK4'])('lies where %s says', async (name) => {
    const { map } = await mapOf(matsimNetwork({ ...BERLIN, head: named('coordinateReferenceSystem', name) }));
    // By gdaltransform.
    const { x, y } = (await planeOf(map))(13.3239545, 52.5057243);
    expect(Math.hypot(x - map.nodes.x[0], y - map.nodes.y[0])).toBeLessThan(3);
  });

  test('is not tied to the Earth in Atlantis', async () => {
    const { map } = await mapOf(matsimNetwork({ head: named('coordinateReferenceSystem', 'Atlantis') }));
    expect([map.crs, map.nodes.x]).toEqual([null, [0, 1000, 2000, 3000]]);
  });

  test('in a system that is not known is read in metres, with a warning, unless the user named it', async () => {
    const { map, warnings } = await mapOf(matsimNetwork({ head: named('coordinateReferenceSystem', 'Homemade') }));
    expect([map.crs, map.nodes.x[1], warnings]).toEqual([
      null,
      1000,
      [expect.stringMatching(/plain metres.*"Homemade"/)],
    ]);
    await expect(mapOf(matsimNetwork(), { crs: 'Homemade' })).rejects.toThrow('not a known coordinate system');
  });

  test('forbids the disallowed next links', async () => {
    const links = '<link id="bd" from="b" to="d" length="1500" freespeed="10"/>';
    const { map } = await mapOf(
      matsimNetwork({ links, ab: named('disallowedNextLinks', '{"car":[["bd"],["rail"]]}') }),
    );
    expect([createRoads(map).metres(0, 3), createRoads(map).metres(1, 3)]).toEqual([3300, 1500]);
  });

  test.each([
    ['<link id="x" from="a" to="z" length="1" freespeed="1"/>', /line 4.*node "z", which is not in the file/s],
    ['<link id="ab" from="a" to="c" length="1" freespeed="1"/>', /two roads have the id "ab"/],
    ['<link id="x" from="a" to="c" length="far" freespeed="1"/>', /length of <link>, "far", is not a number/],
  ])('refuses %s', (links, message) => expect(mapOf(matsimNetwork({ links }))).rejects.toThrow(message));
});

async function ridesOf(network, xml, options = {}) {
  const kerbs = new Kerbs((await mapOf(network)).map);
  const { rows, warnings } = await readDemandAt(saved({ 'demand.xml': xml }), kerbs, { ...settings, ...options });
  const { id } = kerbs.map().nodes;
  const rides = rows.map(
    (row) => `${row.passenger} ${row.appears} ${row.reason ?? `${id[row.origin]} ${id[row.destination]}`}`,
  );
  return { rides, rows, warnings };
}

describe("MATSim's plans", () => {
  const population = (...plans) =>
    `<population>${plans.map((plan, i) => `<person id="p${i}"><plan>${plan}</plan></person>`).join('')}</population>`;
  const trip = (from, to = 'link="cd"', mode = 'drt') =>
    `<activity type="h" ${from}/><leg mode="${mode}"/><activity type="w" ${to}/>`;
  const plansOf = (xml, options?) => ridesOf(matsimNetwork(), xml, options);

  test("give each ride of the selected plan, between its links' ends", async () => {
    const { rides, rows, warnings } = await plansOf(`<population><person id="Ann">
      <plan selected="no">${trip('link="dc" end_time="05:00:00"')}</plan>
      <plan selected="yes">
        <activity type="home" link="ba" end_time="07:00:00" max_dur="01:00:00"/><leg mode="drt" trav_time="00:10:00"/>
        <activity type="shop" link="bc" max_dur="00:30:00"/><leg mode="taxi"/>
        <activity type="work" link="cd" end_time="17:00"/><leg mode="car"/>
        <activity type="bar" link="ab" end_time="25:30:00"/><leg mode="drt"/><activity type="home" link="ba"/>
      </plan></person><person id="Ann#2"><plan>${trip('link="ab" end_time="60"')}</plan></person></population>`);
    expect(rides).toEqual(['Ann 25200 a c', 'Ann#3 27600 c d', 'Ann#4 91800 b a', 'Ann#2 60 b d']);
    expect([rows.map((row) => row.person), rows[0].givesUp, warnings]).toEqual([
      [undefined, 'Ann', 'Ann', undefined],
      25800,
      [],
    ]);
  });

  test('that are routed ride from stop to stop, after the walk there', async () => {
    const walk = `<leg mode="walk" trav_time="00:02:00">${named('routingMode', 'drt')}</leg>`;
    const { rides } = await plansOf(
      population(
        `<activity type="h" link="ba" end_time="08:00:00"/>${walk}<activity type="drt interaction" x="0" y="0" max_dur="00:00:00"/>
        <leg mode="drt" dep_time="07:00:00" trav_time="undefined"><route type="drt" start_link="ab" end_link="bc">{}</route></leg>
        <activity type="drt interaction" x="0" y="0"/>${walk}<activity type="w" link="cd"/>`,
        `<activity type="h" link="ba" end_time="08:00:00"/>${walk}<activity type="w" link="ab"/>`,
      ),
    );
    expect(rides).toEqual(['p0 28920 b c']);
  });

  test('of version 4 are read, and a leg with no time is estimated aloud', async () => {
    const { rides, warnings } = await plansOf(`<plans><person id="1"><knowledge><activity type="x"/></knowledge><plan>
      <act type="h" link="ba" dur="06:00"/><leg mode="car"/><act type="w" link="cd" dur="01:00"/><leg mode="drt"/><act type="h" link="ba"/>
      </plan></person></plans>`);
    expect(rides).toEqual([`1 ${7 * 3600 + (3000 * 1.3 * 3.6) / 30} d a`]);
    expect(warnings).toEqual([expect.stringContaining('estimated the time of 1 ride')]);
  });

  test('keep what cannot be a ride, with the reason', async () => {
    const { rides, rows } = await plansOf(
      population(
        trip('link="rail" end_time="1"'),
        trip('link="rail" x="400" y="20" end_time="2"'),
        trip('x="400" y="900" end_time="3"'),
        trip('link="ab" end_time="4"', 'link="cb"'),
        trip('link="ab"'),
        trip('facility="f" end_time="6"'),
      ),
    );
    expect(rides).toEqual([
      'p0 1 off_map',
      'p1 2 a~b@400 d',
      'p2 3 off_map',
      'p3 4 same_place',
      'p4 1 impossible_times',
      'p5 6 off_map',
    ]);
    expect(rows[5].detail).toContain('demand.places');
  });

  test('find their facilities', async () => {
    const places = saved({
      'f.xml': '<facilities><facility id="f" linkId="ab"/><facility id="g" x="2000" y="0"/></facilities>',
    });
    const { rides } = await plansOf(population(trip('facility="f" end_time="6"', 'facility="g"')), { places });
    expect(rides).toEqual(['p0 6 b c']);
  });

  test("have coordinates in the network's system, or in their own", async () => {
    const network = matsimNetwork({ ...BERLIN, head: named('coordinateReferenceSystem', 'GK4') });
    const own = population(trip('x="13.3239545" y="52.5057243" end_time="1"')).replace(
      '>',
      `>${named('coordinateReferenceSystem', 'WGS84')}`,
    );
    expect((await ridesOf(network, population(trip('x="4591000" y="5820000" end_time="1"')))).rides).toEqual([
      'p0 1 b d',
    ]);
    expect((await ridesOf(network, own)).rides).toEqual(['p0 1 a d']);
  });

  test('with other modes say which, and are read once those are named', async () => {
    const xml = population(trip('link="ab" end_time="1"', undefined, 'av'));
    await expect(plansOf(xml)).rejects.toThrow(/nobody in it travels by drt or taxi; it has "av".*demand.modes/s);
    const { map } = await mapOf(matsimNetwork());
    const { rows } = await readDemand(saved({ 'plans.xml.gz': gzipSync(xml) }), map, { ...settings, modes: ['av'] });
    expect(rows).toMatchObject([{ passenger: 'p0', origin: 1, destination: 3 }]);
  });

  test.each(['7 am', '-1', '1e99'])('refuse the time %s', (time) =>
    expect(plansOf(population(trip(`link="ab" end_time="${time}"`)))).rejects.toThrow(/line 1.*is not a time/s),
  );
});

/** A one-way ring a, b, c, with a short cut from b back to a. Its lanes are 100 m long, but for 300 m from c. */
function sumoNetwork({ shortCut = '', connection = '', location = 'netOffset="0,0" projParameter="!"' } = {}) {
  const edge = (id, metres, permissions = '', more = '') =>
    `<edge id="${id}" from="${id[0]}" to="${id[1]}" ${more}><lane id="${id}_0" allow="pedestrian" speed="2" length="${metres}"/>
    <lane id="${id}_1" ${permissions} speed="10" length="${metres}"/></edge>`;
  const turn = (from, to, more = '') => `<connection from="${from}" to="${to}" fromLane="1" toLane="1" ${more}/>`;
  return `<!-- <configuration/> --><net><location ${location}/>
    <edge id=":b_0" function="internal"><lane id=":b_0_0" speed="5" length="4"/></edge>
    <edge id=":b_1" function="internal"><lane id=":b_1_0" speed="5" length="6"/></edge>
    <edge id=":b_w0" function="walkingarea"><lane id=":b_w0_0" allow="pedestrian" speed="1" length="2"/></edge>
    ${edge('ab', 100, 'disallow="tram ship"', 'name="High Street"')}${edge('bc', 100, '', 'shape="100,0 120,50,3 100,100"')}
    ${edge('ca', 300, '', 'type="highway.motorway"')}${edge('ba', 100, shortCut)}
    <junction id="a" x="0" y="0"/><junction id="b" x="100" y="0"/><junction id="c" x="100" y="100"/>
    <junction id=":b_1_0" type="internal" x="100" y="0"/>
    ${turn('ab', 'bc', 'via=":b_0_0"')}${turn('bc', 'ca')}${turn('ca', 'ab')}${turn('ba', 'ab')}
    <connection from=":b_0" to="bc" fromLane="0" toLane="1" via=":b_1_0"/><connection from=":b_1" to="bc" fromLane="0" toLane="1"/>
    <connection from="ab" to="ba" fromLane="0" toLane="0"/>${connection && turn('ab', 'ba', connection)}</net>`;
}

describe('a SUMO network', () => {
  test('has its edges with the way across the next junction, and their names and bends', async () => {
    const { map } = await mapOf(sumoNetwork());
    expect(map.nodes.id).toEqual(['a', 'b', 'c']);
    expect(map.edges).toMatchObject({
      id: ['ab', 'bc', 'ca'],
      metres: [110, 100, 300],
      seconds: [12, 10, 30],
      bends: [[], [120, 50], []],
      name: ['High Street', '', ''],
      noStop: [0, 0, 1],
    });
  });

  test.each([
    [{}, 'car', 400],
    [{ connection: 'dir="t"' }, 'car', 100],
    [{ connection: 'dir="t" disallow="passenger"' }, 'car', 400],
    [{ connection: 'dir="t"', shortCut: 'allow="bus taxi"' }, 'car', 400],
    [{ connection: 'dir="t"', shortCut: 'allow="bus taxi"' }, 'taxi', 100],
    [{ connection: 'dir="t"', shortCut: 'disallow="all"' }, 'bus', 400],
  ])('with %o takes a %s back in %i m', async (parts, vehicle, metres) => {
    const { map } = await mapOf(sumoNetwork(parts), { vehicle });
    expect(createRoads(map).metres(1, 0)).toBe(metres);
  });

  test('lies where its projection and offset say, and so do positions in its plane', async () => {
    const projection = '+proj=utm +zone=33 +ellps=WGS84 +datum=WGS84 +units=m +no_defs';
    const network = sumoNetwork({ location: `netOffset="-457815.82,-5670704.04" projParameter="${projection}"` });
    const { map } = await mapOf(network);
    // By gdaltransform.
    const { x, y } = (await planeOf(map))(14.396404, 51.1861959);
    expect(Math.hypot(x - map.nodes.x[0], y - map.nodes.y[0])).toBeLessThan(0.1);
    // Nobody boards right at the motorway's mouth.
    const trip = '<personTrip fromLonLat="14.3964040,51.1861959" toXY="60,0" modes="taxi"/>';
    expect((await ridesOf(network, `<routes><person id="p" depart="0">${trip}</person></routes>`)).rides).toEqual([
      'p 0 a~b@5 a~b@60',
    ]);
  });
});

describe("SUMO's persons", () => {
  const personsOf = (xml, options?) => ridesOf(sumoNetwork(), `<routes>${xml}</routes>`, options);
  const ride = '<ride from="ab" to="bc" lines="taxi"/>';

  test('ride by taxi from where they stand, after their walks and stops', async () => {
    const { rides, warnings } = await personsOf(`<vehicle id="v" depart="0"><stop edge="ab"/></vehicle>
      <person id="Ann" depart="1:07:00:00" departPos="55">${ride}<stop edge="bc" until="1:08:00:00"/><ride to="ab" arrivalPos="22" lines="taxi:north"/></person>
      <person id="Ben" depart="10"><walk edges="ca ab" duration="20"/><stop lane="ab_0" duration="5"/><ride to="bc" lines="taxi"/></person>
      <person id="Cy" depart="20"><ride from="ab" to="bc" lines="bus7"/></person>
      <person id="Di" depart="30"><personTrip fromJunction="b" toJunction="a" modes="public taxi"/></person>
      <person id="Ed" depart="triggered">${ride}</person>`);
    expect(rides).toEqual([
      'Ann 111600 a~b@50 c',
      'Ann#2 115200 c a~b@20',
      'Ben 35 a~b@50 c',
      'Di 30 b a',
      'Ed 30 impossible_times',
    ]);
    expect(warnings).toHaveLength(1);
  });

  test('find their bus stops', async () => {
    const places = saved({
      'add.xml': '<additional><busStop id="s" lane="ab_1" startPos="1" endPos="33"/></additional>',
    });
    const xml = '<person id="p" depart="0"><ride from="bc" busStop="s" lines="taxi"/></person>';
    expect((await personsOf(xml, { places })).rides).toEqual(['p 0 b a~b@30']);
    expect((await personsOf(xml)).rows[0].detail).toMatch(/busStop "s".*demand.places/);
  });

  test.each([
    ['begin="10" end="40" period="10"', [10, 20, 30]],
    ['begin="10" end="40" number="2"', [10, 25]],
    ['begin="10" end="10" number="2"', [10, 10]],
    ['begin="0:01:00" period="5" number="2"', [60, 65]],
    ['end="3600" personsPerHour="2"', [0, 1800]],
  ])('flow with %s', async (flow, times) => {
    const { rides } = await personsOf(`<personFlow id="f" ${flow}>${ride}</personFlow>`);
    expect(rides).toEqual(times.map((time, i) => `f.${i} ${time} a c`));
  });

  test('flow at random at the stated rate, and never without end', async () => {
    const { rows, warnings } = await personsOf(`<personFlow id="f" end="10000" probability="0.1">${ride}</personFlow>`);
    expect(Math.abs(rows.length - 1000)).toBeLessThan(100);
    expect(warnings).toEqual([expect.stringContaining('drawn afresh')]);
    await expect(personsOf(`<personFlow id="f" period="0.001">${ride}</personFlow>`)).rejects.toThrow(
      'more rides than the limit',
    );
    await expect(personsOf(`<personFlow id="f" period="0">${ride}</personFlow>`)).rejects.toThrow(
      'not a number above 0',
    );
  });
});
