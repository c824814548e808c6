import { keyedRandom } from '@shuttles/core/internal';
import { createNodeFinder, generateCity } from '@shuttles/roads';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { besideBaseline, race, report, runContenders, timeRun } from './measure.js';

/** Trips keep their length as the city grows, so that ten times the passengers are ten times the work. */
const LONGEST_TRIP_METRES = 4000;
/** Every workload has a shuttle for this many trips an hour. */
const HOURLY_TRIPS_PER_SHUTTLE = 6.25;

const TOWN = { nodes: 10_000, trips: 10_000, from: 7, hours: 8 };
const CITY = { nodes: 100_000, trips: 100_000, from: 7, hours: 8 };
const MILLION = { nodes: 100_000, trips: 1_000_000, from: 0, hours: 24 };
/** As many trips as the city, and as many to the square kilometre and hour. */
const REGION = { nodes: 500_000, trips: 100_000, from: 7, hours: 1.6 };

const writeCsv = (path, header, rows) =>
  writeFileSync(path, `${[header, ...rows.map((row) => row.join(','))].join('\n')}\n`);

function tripsOn(map, { trips, from, hours }) {
  const { id, x, y } = map.nodes;
  const finder = createNodeFinder(map);
  return Array.from({ length: trips }, (_, trip) => {
    const draw = (what) => keyedRandom(1, what, trip);
    const origin = Math.floor(draw('origin') * id.length);
    const [metres, bearing] = [LONGEST_TRIP_METRES * Math.sqrt(draw('length')), 2 * Math.PI * draw('bearing')];
    const destination = finder.nearest(
      x[origin] + metres * Math.cos(bearing),
      y[origin] + metres * Math.sin(bearing),
    ).node;
    return [trip, from * 3600 + Math.floor(draw('time') * (hours * 3600)), id[origin], id[destination]];
  });
}

/** Writes a generated city and its trips, and returns their scenario. */
function cityScenario(scratch, workload) {
  const folder = join(scratch, `city-${workload.nodes}-${workload.trips}`);
  const scenario = join(folder, 'scenario.json');
  if (existsSync(scenario)) return scenario;
  mkdirSync(folder, { recursive: true });
  const map = generateCity({ nodes: workload.nodes, seed: 1 });
  const { nodes, edges } = map;
  writeCsv(
    join(folder, 'nodes.csv'),
    'node_index,pos_x,pos_y',
    nodes.id.map((id, node) => [id, nodes.x[node], nodes.y[node]]),
  );
  const edgeRow = (from, edge) => [nodes.id[from], nodes.id[edges.to[edge]], edges.metres[edge], edges.seconds[edge]];
  writeCsv(join(folder, 'edges.csv'), 'from_node,to_node,distance,travel_time', edges.from.map(edgeRow));
  writeCsv(join(folder, 'trips.csv'), 'id,time,origin,destination', tripsOn(map, workload));
  const fleet = { size: Math.round(workload.trips / workload.hours / HOURLY_TRIPS_PER_SHUTTLE), dwell: 10 };
  writeFileSync(
    scenario,
    JSON.stringify({ network: { file: '.' }, demand: { file: 'trips.csv' }, fleet, policy: { maxDetour: 1.4 } }),
  );
  return scenario;
}

const folderOf = (scratch, { nodes, trips }, policy) => join(scratch, `run-${nodes}-${trips}-${policy}`);

/** The arguments of `timeRun`. A parked shuttle under paper would meet almost nobody, so there it wanders. */
const runOf = (scratch, workload, policy) => [
  cityScenario(scratch, workload),
  folderOf(scratch, workload, policy),
  `policy.name=${policy}`,
  `fleet.idle=${policy === 'fair' ? 'park' : 'wander'}`,
];

/** The folder of a run under fair, which is recorded if no suite has done so. */
function recorded(scratch, workload) {
  const folder = folderOf(scratch, workload, 'fair');
  if (!existsSync(join(folder, 'summary.json'))) timeRun(...runOf(scratch, workload, 'fair'));
  return folder;
}

export const recordedTown = (scratch) => recorded(scratch, TOWN);
export const recordedCity = (scratch) => recorded(scratch, CITY);

const titleOf = ({ nodes, trips }) => `${nodes.toLocaleString('en')} nodes, ${trips.toLocaleString('en')} trips`;
const timesTheTime = (result, other) => `${(result.seconds / other.seconds).toFixed(1)} times the time`;

/** A run of a minute evens out by itself, and is timed once. */
const cityUnder =
  (policy) =>
  ({ scratch }) => {
    let smaller;
    for (const workload of [TOWN, CITY]) {
      const results = race(runContenders(policy, ...runOf(scratch, workload, policy)), workload === TOWN ? 3 : 1);
      for (const [name, result] of Object.entries(results)) {
        const growth = smaller ? [timesTheTime(result, smaller[name])] : [];
        const remarks = [...growth, ...besideBaseline(results, name, folderOf(scratch, workload, policy))];
        report(`${titleOf(workload)}, ${name}`, result, remarks.join('; '));
      }
      smaller = results;
    }
  };

/** The larger run takes gigabytes, so it is not kept. */
const besideTheCity =
  (workload) =>
  ({ scratch }) => {
    const [usual, larger] = [CITY, workload].map((each) => runOf(scratch, each, 'fair'));
    const results = race({ usual: () => timeRun(...usual), larger: () => timeRun(...larger) }, 1);
    const folder = folderOf(scratch, workload, 'fair');
    const { servedShare } = JSON.parse(readFileSync(join(folder, 'summary.json'), 'utf8'));
    rmSync(folder, { recursive: true });
    const remark = `${timesTheTime(results.larger, results.usual)}; ${(100 * servedShare).toFixed(1)}% served`;
    report(`${titleOf(CITY)}, fair`, results.usual);
    report(`${titleOf(workload)}, fair`, results.larger, remark);
  };

export const citySuites = {
  city: cityUnder('fair'),
  'city-paper': cityUnder('paper'),
  million: besideTheCity(MILLION),
  region: besideTheCity(REGION),
};
