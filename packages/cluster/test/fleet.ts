import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeMap } from '@shuttles/runner/internal';
import { verifyFolder } from '@shuttles/replay/node';
import { expect, onTestFinished } from 'vitest';
import { scratchFolder } from '#testing/scratch.ts';
import { eventsOf, simulationOf } from '../../sim/test/random-run.js';
import { runLive, runWorker } from '../src/index.js';

export const natsAt = (url: string) => ({ url, environment: {}, waitSeconds: 60 });

/** A worker in this process. Calling the result makes it leave. */
export function startWorker(url: string, options = {}) {
  const stopper = new AbortController();
  const ended = runWorker({ nats: natsAt(url), signal: stopper.signal, ...options });
  ended.catch(() => {});
  const leave = () => (stopper.abort(), ended);
  onTestFinished(leave);
  return leave;
}

const trip = { appears: 600, patience: 900, party: 1, due: null, ahead: null, cancels: null };
const town = {
  seed: 3,
  nodes: 25,
  policy: 'fair',
  size: 3,
  seats: 4,
  idle: 'park',
  sightRadius: 200,
  hailRadius: 3000,
};
const rules = { maxAngle: 90, maxDetour: 1.5, dwell: 20, costPerKm: 1 };

/** A prepared run in a small town. */
export function smallRun({ trips = [], ...given }, changes = {}) {
  const run = simulationOf({ ...town, ...rules, ...given, trips: trips.map((own) => ({ ...trip, ...own })) }, changes);
  return { ...run, map: describeMap(run.roadMap), warnings: [] };
}

const SIDE = 5;
const lonLat = (east: number, north: number) =>
  [11 + 0.004 * east, 46 + 0.003 * north].map((value) => value.toFixed(5));
const upTo = (count: number) => [...Array(count).keys()];

/** A grid of streets, block by block, with no left turn for those going east at any inner junction. */
function gridOsm() {
  const id = (east: number, north: number) => 1 + east + SIDE * north;
  const way = (number: number, ...nodes: number[]) =>
    `<way id="${number}">${nodes.map((node) => `<nd ref="${node}"/>`).join('')}<tag k="highway" v="residential"/></way>`;
  const junctions = upTo(SIDE).flatMap((north) => upTo(SIDE).map((east) => ({ east, north, node: id(east, north) })));
  const nodes = junctions.map(({ east, north, node }) => {
    const [lon, lat] = lonLat(east, north);
    return `<node id="${node}" lon="${lon}" lat="${lat}"/>`;
  });
  const ways = junctions.flatMap(({ east, north, node }) => [
    east + 1 < SIDE ? way(100 + node, node, node + 1) : '',
    north + 1 < SIDE ? way(200 + node, node, node + SIDE) : '',
  ]);
  const bans = junctions
    .filter(({ east, north }) => Math.min(east, north) > 0 && Math.max(east, north) + 1 < SIDE)
    .map(
      ({ node }) =>
        `<relation id="${node}"><member type="way" ref="${99 + node}" role="from"/><member type="node" ref="${node}" role="via"/>` +
        `<member type="way" ref="${200 + node}" role="to"/><tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>`,
    );
  return `<osm version="0.6">${[...nodes, ...ways, ...bans].join('\n')}</osm>`;
}

/** The file of a scenario with a dated morning, forbidden turns, kerbs, shifts, wheelchairs, walks and rebalancing. */
export function fullScenario(keys = {}) {
  const folder = scratchFolder();
  const place = (draw: number) => lonLat((draw * 0.37) % 4, (draw * 1.61) % 4);
  const trips = upTo(14).map((row) =>
    [row, `2026-03-04 07:${10 + 3 * row}`, ...place(row % 4), ...place(row + 7), row % 5 === 0 ? '1,300' : ','].join(),
  );
  const files = {
    'grid.osm': gridOsm(),
    'trips.csv': ['id,time,origin_lon,origin_lat,destination_lon,destination_lat,wheelchairs,max_walk', ...trips].join(
      '\n',
    ),
    'fleet.csv':
      'id,seats,wheelchairs,start,from,until\nvan,4,1,25,,\ncar,2,,5,07:00,07:25\ncar,2,,21,07:35,09:00\nbus,9,,,,',
    'stops.csv': ['id,lon,lat', ...upTo(20).map((at) => [at, ...lonLat((at % 4) + 0.5, at >> 2)].join())].join('\n'),
    'scenario.json': JSON.stringify({
      network: { file: 'grid.osm', route: 'quickest', speedByTime: { '07:20': 0.6, '07:40': 1 } },
      demand: { file: 'trips.csv' },
      fleet: { file: 'fleet.csv', idle: 'rebalance' },
      policy: { name: 'fair', maxWalk: 300 },
      costs: { perKm: 0.5, perHour: 20 },
      ...keys,
    }),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return join(folder, 'scenario.json');
}

export const crowd = (count: number) =>
  Array.from({ length: count }, (_, row) => ({ origin: row * 7, destination: row * 11 + 3, appears: 600 + 40 * row }));

export const newFolder = () => join(scratchFolder(), 'run');

export const live = (url: string, run, options) => runLive(run, { nats: natsAt(url), speed: 1e9, ...options });

export const eventsIn = (out: string) =>
  readFileSync(join(out, 'events.jsonl'), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

/** The recording verifies, and after its header it is what one process would have written. */
export async function expectAsEmbedded(out: string, run) {
  expect((await verifyFolder(out)).fault).toBeNull();
  const lines = (events) => events.slice(1).map((event) => JSON.stringify({ ...event, hash: undefined }));
  expect(lines(eventsIn(out))).toEqual(lines(eventsOf(run)));
}
