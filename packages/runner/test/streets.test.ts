import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { RoadMap } from '@shuttles/core';
import { sha256 } from '@shuttles/log/internal/node';
import { describeEvent, receiptOf, verifyRun } from '@shuttles/replay';
import { storyOf } from '@shuttles/replay/internal';
import { openRun } from '@shuttles/replay/node';
import { simulate } from '@shuttles/sim';
import { needsData, needsProgram } from '#testing/needs.ts';
import { describe, expect, test } from 'vitest';
import { forkRun, loadScenario, NetworkCache, prepareRun, runScenario } from '../src/index.js';
import { street } from './street.js';

/** Nodes are `id lon lat`, and ways `nodes: key=value, …`. */
function osm(nodes: string, ways: string[], relations = '') {
  const node = ([id, lon, lat]: string[]) => `<node id="${id}" lon="${lon}" lat="${lat}"/>`;
  const way = ([refs, tags]: string[], at: number) =>
    `<way id="${at + 1}">${refs.replace(/\d+/g, '<nd ref="$&"/>')}${tags.replace(/(\w+)=([^,]+),?/g, '<tag k="$1" v="$2"/>')}</way>`;
  const elements = [
    ...nodes.split(', ').map((text) => node(text.split(' '))),
    ...ways.map((text, at) => way(text.split(': '), at)),
  ];
  return `<osm>${elements.join('\n')}${relations}</osm>`;
}

const COORDINATES = 'id,time,origin_lon,origin_lat,destination_lon,destination_lat\n';

const longStreet = {
  'map.osm': osm('1 11 46, 8 11.02 46, 2 11.04 46, 3 11 46.003, 4 11.02 46.003, 5 11.04 45.99', [
    '1 8 2: highway=residential, name=Long Street',
    '1 3 4: highway=residential',
    '2 5: highway=residential, name=Mill Lane',
  ]),
  'trips.csv': `${COORDINATES}A,0,11.02,46.00005,11.04,45.99\nB,0,11.005,46.00005,11.009,46.00005`,
};

const motorway = {
  'map.osm': osm('1 11 46, 2 11.01 46, 3 11.02 46, 4 11 46.0006, 5 11.01 46.0006, 6 11.02 46.0006, 7 11.01 46.01', [
    '1 2: highway=motorway',
    '2 3: highway=motorway, tunnel=yes',
    '3 6: highway=motorway_link, oneway=yes',
    '4 1: highway=motorway_link, oneway=yes',
    '4 5 6: highway=residential',
    '5 7: highway=residential',
  ]),
  'trips.csv': `${COORDINATES}A,0,11.01,46.0002,11.01,46.01`,
};

const noLeftTurn = {
  'map.osm': osm(
    '1 11 46, 2 11.01 46, 3 11.01 46.01, 4 11.02 46, 5 11.02 46.01',
    ['1 2: highway=primary', '2 3: highway=primary', '2 4 5 3: highway=primary'],
    `<relation id="9"><member type="way" ref="1" role="from"/><member type="node" ref="2" role="via"/>
    <member type="way" ref="2" role="to"/><tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>`,
  ),
  'trips.csv': 'id,time,origin,destination\nA,0,1,3',
};

const SCENARIO = `network: { file: map.osm }
demand: { file: trips.csv, patience: 3600 }
fleet: { size: 2, idle: park }
policy: { name: fair, hailRadius: 10000 }`;

async function runOn(files: Record<string, string>, ...set: string[]) {
  const { file, out } = street('', { 'scenario.yaml': SCENARIO, ...files });
  await runScenario(file, { out, set });
  const run = openRun(out);
  expect((await verifyRun(run, { sha256 })).fault).toBeNull();
  const ride = (passenger: string) => {
    const { boarded, alighted, outcome } = receiptOf(run, passenger);
    return alighted ? [Math.round(boarded!.walkMetres), Math.round(alighted.rideMetres)] : outcome?.reason;
  };
  return { file, out, run, ride };
}

describe('a coordinate', () => {
  test('goes to the nearest point of a street', async () => {
    const { ride } = await runOn(longStreet);
    expect([ride('A'), ride('B')]).toEqual([
      [6, 2661],
      [6, 310],
    ]);
  });

  test('goes to the nearest node with snap: node', async () => {
    const { ride, run } = await runOn(longStreet, 'demand.snap=node');
    expect([ride('A'), ride('B'), run.map().cutNodes]).toEqual([[328, 6093], 'same_place', undefined]);
  });

  test('keeps off a motorway and out of a tunnel', async () => {
    expect((await runOn(motorway)).ride('A')).toEqual([44, 1045]);
  });
});

describe('a forbidden turn', () => {
  test('is driven round, unless turns are ignored', async () => {
    expect((await runOn(noLeftTurn)).ride('A')).toEqual([0, 3435]);
    expect((await runOn(noLeftTurn, 'network.turns=ignore')).ride('A')).toEqual([0, 1886]);
  });

  test('is not avoided by turning about where someone else gets off', async () => {
    const trips = `${COORDINATES}A,0,11,46,11.01,46.005\nB,0,11,46,11.011,46`;
    const { ride } = await runOn({ ...noLeftTurn, 'trips.csv': trips }, 'fleet.size=1');
    expect([ride('A'), ride('B')]).toEqual([
      [0, 3991],
      [0, 852],
    ]);
  });
});

test('receipts and events name places where the map does, and keep their ids', async () => {
  const trips = `${COORDINATES}A,0,11.038,46,11,46.002`;
  const { run } = await runOn({ ...longStreet, 'trips.csv': trips });
  const receipt = receiptOf(run, 'A');
  expect(receipt.boarded).toMatchObject({ node: '1~2@2944', placeName: 'Long Street near Mill Lane' });
  const stretch = 'from Long Street near Mill Lane to node 1~4@222';
  expect(storyOf(receipt)[0].text).toContain(stretch);
  expect(describeEvent(run.find({ types: ['RideRequested'] })[0], run)).toContain(stretch);
});

test('a fork repeats a run on a cut map with forbidden turns, quickest routes and changes of speed', async () => {
  const trips = `${COORDINATES}A,0,11.002,46,11.01,46.005\nB,30,11.015,46,11.004,46\nC,200,11.02,46.004,11.01,46.002`;
  const set = ['network.route=quickest', 'network.speedByTime={ "00:01": 0.5, "00:05": 1.2 }', 'fleet.idle=wander'];
  const { out, run } = await runOn({ ...noLeftTurn, 'trips.csv': trips }, ...set);
  expect(run.find({ types: ['PassengerAlighted'] })).toHaveLength(3);
  const logOf = (folder: string) => readFileSync(join(folder, 'events.jsonl'), 'utf8');
  for (const at of [10, 100, 250]) {
    await forkRun(out, { at }, { out: `${out}-${at}` });
    expect(logOf(`${out}-${at}`)).toBe(logOf(out));
  }
});

test("runs share a map's routes only while they cut it alike", async () => {
  const { file } = street('', { 'scenario.yaml': SCENARIO, ...longStreet });
  const networks = new NetworkCache();
  const prepared = async (...set: string[]) => prepareRun(await loadScenario(file, { set }), { networks });
  const [first, second, uncut] = [await prepared(), await prepared('seed=2'), await prepared('demand.snap=node')];
  expect(second.roads).toBe(first.roads);
  expect([first, uncut, await prepared()].map(({ roads }) => roads.nodeCount)).toEqual([7, 4, 7]);
});

test('a run that will take hails has a place to stop within a few metres of any point of a street', async () => {
  const { file } = street('', { 'scenario.yaml': SCENARIO, ...motorway });
  const { edges } = (await prepareRun(await loadScenario(file), { open: true })).roadMap;
  expect(Math.max(...edges.metres.filter((_, edge) => !edges.noStop![edge]))).toBeLessThan(3);
});

/** Ways and relations as osmium reads them, so that nothing of our own reader takes part. */
function elementsIn(osmium: string, file: string) {
  const filter = ['tags-filter', '-R', '-f', 'opl,add_metadata=false', file, 'w/highway', 'r/type=restriction'];
  const lines = execFileSync(osmium, filter, { encoding: 'utf8', maxBuffer: 1e8 }).trim().split('\n');
  return lines.map((line) => {
    const [id, tags, members] = line.split(' ');
    const pairs = tags.slice(1).split(',');
    return { id, tags: Object.fromEntries(pairs.map((pair) => pair.split('='))), members: members.slice(1).split(',') };
  });
}

/** Each restriction for cars, as the junctions that a drive under it passes. */
function restrictionsIn(elements: ReturnType<typeof elementsIn>, junctions: Set<string>) {
  const ways = new Map(elements.map(({ id, members }) => [id, members]));
  return elements.flatMap(({ id, tags, members }) => {
    if (!id.startsWith('r') || !tags.restriction || tags.except?.includes('motorcar')) return [];
    const inRole = (role: string) =>
      members.filter((member) => member.endsWith(`@${role}`)).map((member) => member.split('@')[0]);
    const viaWays = inRole('via').filter((member) => member.startsWith('w'));
    const chain = [inRole('from')[0], ...viaWays, inRole('to')[0]].map((way) => ways.get(way));
    if (chain.includes(undefined) || inRole('via').length === 0) return [];
    const joints = chain
      .slice(1)
      .map((way, at) => (viaWays.length > 0 ? way!.find((node) => chain[at]!.includes(node)) : inRole('via')[0]));
    const oriented = chain.map((way, at) =>
      (at === 0 ? way!.at(-1) === joints[0] : way![0] === joints[at - 1]) ? way! : way!.toReversed(),
    );
    if (joints.some((joint, at) => oriented[at].at(-1) !== joint || oriented[at + 1][0] !== joint)) return [];
    const [from, ...rest] = oriented.map((way) =>
      way.map((node) => node.slice(1)).filter((node) => junctions.has(node)),
    );
    const nodes = [...from.slice(-2), ...rest.slice(0, -1).flatMap((way) => way.slice(1)), rest.at(-1)![1]];
    return from.length > 1 && nodes.at(-1) ? [{ isOnly: tags.restriction.startsWith('only_'), nodes }] : [];
  });
}

/** The junctions that each shuttle passed, across all its stops and changes of plan. */
function junctionsPassed(events, { nodes, edges }: RoadMap) {
  const drives = new Map<string, number[][]>();
  for (const event of events) {
    if (event.type === 'ShuttleAdded') drives.set(event.shuttle, []);
    const own = drives.get(event.shuttle)!;
    if (event.type === 'ShuttleDeparted') own.push(event.edges);
    if (event.type === 'DriveShortened') own.push(own.pop()!.slice(0, event.edgeCount));
  }
  const idsOf = (own: number[][]) => own.flat().map((edge) => nodes.id[edges.to[edge]]);
  return [...drives.values()].map((own) => idsOf(own).filter((id) => !id.includes('~')));
}

test("New York's trips break no restriction of Midtown's file, and use no motorway or tunnel as a stop", async (context) => {
  const file = resolve(needsData(context, 'osm/midtown-manhattan.osm.pbf'));
  const elements = elementsIn(needsProgram(context, 'osmium', 'OSMIUM'), file);
  const demand = { file: resolve(needsData(context, 'nyc/nyc-yellow-2015-01-15.csv')) };
  const scenario = JSON.stringify({ network: { file }, demand, fleet: { size: 100 }, policy: { name: 'fair' } });
  const isStreet = ({ highway = '', tunnel = 'no' }) =>
    /^(trunk|primary|secondary|tertiary|unclassified|residential|living_street|service)/.test(highway) &&
    tunnel === 'no';
  const streetsAt = new Map<string, string[]>();
  for (const { id, members } of elements.filter(({ tags }) => isStreet(tags)))
    for (const node of members) streetsAt.set(node, [...(streetsAt.get(node) ?? []), id]);
  /** A place between junctions A and B is called A~B@metres. */
  function isOnAStreet(place: string) {
    const [start = [], end = start] = place
      .split('@')[0]
      .split('~')
      .map((node) => streetsAt.get(`n${node}`) ?? []);
    return start.some((way) => end.includes(way));
  }

  async function faultsIn(eventCount: number, ...set: string[]) {
    const run = await prepareRun(await loadScenario(street('', { 'scenario.yaml': scenario }).file, { set }));
    const events = [];
    for (const step of simulate(run)) if (events.push(...step) > eventCount) break;
    const { id } = run.roadMap.nodes;
    const restrictions = restrictionsIn(elements, new Set(id));
    const byStart = new Map(restrictions.map(({ nodes }) => [nodes[0], []]));
    for (const restriction of restrictions) byStart.get(restriction.nodes[0]).push(restriction);
    const turns = junctionsPassed(events, run.roadMap).flatMap((passed) =>
      passed.flatMap((junction, at) =>
        (byStart.get(junction) ?? []).filter(
          ({ isOnly, nodes }) =>
            nodes[1] === passed[at + 1] &&
            at + nodes.length <= passed.length &&
            isOnly !== nodes.every((node, nth) => node === passed[at + nth]),
        ),
      ),
    );
    const stops = events.filter(({ type }) => type === 'PassengerBoarded' || type === 'PassengerAlighted');
    const badStops = stops.filter(({ node }) => !isOnAStreet(id[node]));
    return { restrictions: restrictions.length, stops: stops.length, turns: turns.length, badStops: badStops.length };
  }

  const found = await faultsIn(Infinity);
  expect(found).toMatchObject({ turns: 0, badStops: 0 });
  expect([found.restrictions > 120, found.stops > 7000]).toEqual([true, true]);
  // The check does find both faults where they are allowed.
  const lax = await faultsIn(10_000, 'network.turns=ignore', 'demand.snap=node');
  expect([lax.turns > 0, lax.badStops > 0]).toEqual([true, true]);
}, 120_000);
