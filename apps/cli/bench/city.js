import { keyedRandom } from '@shuttles/core/internal';
import { createNodeFinder, generateCity } from '@shuttles/roads';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { race, report, timeRun } from './measure.js';

const DAY = { starts: 7 * 3600, lasts: 8 * 3600 };
/** Trips keep their length as the city grows, so that ten times the passengers are ten times the work. */
const LONGEST_TRIP_METRES = 4000;
const NODES_PER_SHUTTLE = 50;

const writeCsv = (path, header, rows) =>
  writeFileSync(path, `${[header, ...rows.map((row) => row.join(','))].join('\n')}\n`);

function tripsOn(map) {
  const { id, x, y } = map.nodes;
  const finder = createNodeFinder(map);
  return id.map((_, trip) => {
    const draw = (what) => keyedRandom(1, what, trip);
    const origin = Math.floor(draw('origin') * id.length);
    const [metres, bearing] = [LONGEST_TRIP_METRES * Math.sqrt(draw('length')), 2 * Math.PI * draw('bearing')];
    const destination = finder.nearest(
      x[origin] + metres * Math.cos(bearing),
      y[origin] + metres * Math.sin(bearing),
    ).node;
    return [trip, DAY.starts + Math.floor(draw('time') * DAY.lasts), id[origin], id[destination]];
  });
}

/** Writes a generated city, with as many trips as nodes, and returns its scenario. */
function cityScenario(scratch, nodeCount) {
  const folder = join(scratch, `city-${nodeCount}`);
  const scenario = join(folder, 'scenario.json');
  if (existsSync(scenario)) return scenario;
  mkdirSync(folder, { recursive: true });
  const map = generateCity({ nodes: nodeCount, seed: 1 });
  const { nodes, edges } = map;
  writeCsv(
    join(folder, 'nodes.csv'),
    'node_index,pos_x,pos_y',
    nodes.id.map((id, node) => [id, nodes.x[node], nodes.y[node]]),
  );
  const edgeRow = (from, edge) => [nodes.id[from], nodes.id[edges.to[edge]], edges.metres[edge], edges.seconds[edge]];
  writeCsv(join(folder, 'edges.csv'), 'from_node,to_node,distance,travel_time', edges.from.map(edgeRow));
  writeCsv(join(folder, 'trips.csv'), 'id,time,origin,destination', tripsOn(map));
  const fleet = { size: nodeCount / NODES_PER_SHUTTLE, dwell: 10 };
  writeFileSync(
    scenario,
    JSON.stringify({ network: { file: '.' }, demand: { file: 'trips.csv' }, fleet, policy: { maxDetour: 1.4 } }),
  );
  return scenario;
}

export const cityRunFolder = (scratch, nodeCount, policy) => join(scratch, `run-${nodeCount}-${policy}`);

/** A parked shuttle under paper would meet almost nobody, so there it wanders. */
export function runCity(scratch, nodeCount, policy) {
  const idle = policy === 'fair' ? 'park' : 'wander';
  return timeRun(
    cityScenario(scratch, nodeCount),
    cityRunFolder(scratch, nodeCount, policy),
    `policy.name=${policy}`,
    `fleet.idle=${idle}`,
  );
}

export function city({ scratch }) {
  for (const policy of ['fair', 'paper']) {
    const { town, large } = race(
      { town: () => runCity(scratch, 10_000, policy), large: () => runCity(scratch, 100_000, policy) },
      3,
    );
    report(`10,000 nodes and trips, ${policy}`, town);
    report(`100,000 nodes and trips, ${policy}`, large, `${(large.seconds / town.seconds).toFixed(1)} times the time`);
  }
}
