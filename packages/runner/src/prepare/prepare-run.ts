import { formatClock, type DemandRow, type NodeIndex, type RoadMap } from '@shuttles/core';
import { limits } from '@shuttles/formats/internal';
import { Kerbs } from '@shuttles/roads/internal';
import type { Simulation } from '@shuttles/sim';
import { announcedAt, checkPolicyFitsStops } from '@shuttles/sim/internal';
import { describeMap } from '../record/map-file.js';
import { shown } from '@shuttles/core/internal/keys';
import type { Scenario } from '../scenario/load-scenario.js';
import { faultAt } from '../scenario/origin.js';
import { loadDemand } from './demand.js';
import { NetworkCache, type Network } from './network.js';
import { loadPolicy } from './policy.js';
import { loadService, serviceWarnings } from './service.js';
import { inputsOf, settingsOf, tariffOf } from './settings.js';

/** All that a run needs but the stepping: hand it to `runPrepared`, or to sim's `simulate`. */
export interface PreparedRun extends Simulation {
  /** The map itself; `map` is its description in the first event. */
  readonly roadMap: RoadMap;
  readonly warnings: readonly string[];
}

export interface PrepareOptions {
  /** Share one between runs, so that their map is read and its routes are prepared only once. */
  readonly networks?: NetworkCache | undefined;
  /** The run will take live hails. Their places are not known yet, so its streets get places to stop all along them. */
  readonly open?: boolean | undefined;
}

function startNodesOf({ fleet, origin }: Scenario, { finder, map }: Network): NodeIndex[] | undefined {
  return fleet.start?.map((id) => {
    const node = finder.byId(id);
    if (node !== undefined) return node;
    const examples = map.nodes.id.slice(0, 3).map(shown).join(', ');
    const remedy = `Use ids such as ${examples}. A node that cannot be both reached and left is not on the map.`;
    throw faultAt(origin, 'fleet.start', `the map has no node ${shown(id)}.`, remedy);
  });
}

/** Refuses a start so early that idle driving would fill the disk, and warns of one that passengers come before. */
function checkStart({ start, origin }: Scenario, rows: readonly DemandRow[]): string[] {
  if (start === undefined || rows.length === 0) return [];
  const first = rows.reduce((earliest, row) => Math.min(earliest, announcedAt(row)), Infinity);
  if (first - start > limits.leadSeconds) {
    const problem = `it is more than ${limits.leadSeconds / 86_400} days before the first request, at ${formatClock(first)}.`;
    throw faultAt(origin, 'start', problem, 'Start later, or leave this key out to start at the first request.');
  }
  const early = rows.filter((row) => row.appears < start).length;
  const consequence = 'no shuttle comes for them until then, and some may have given up';
  return early === 0
    ? []
    : [`${early} of ${rows.length} passengers appear before start (${formatClock(start)}): ${consequence}.`];
}

/** Reads a scenario's map, demand and policy. Bad input is refused here, before anything is written. */
export async function prepareRun(scenario: Scenario, options: PrepareOptions = {}): Promise<PreparedRun> {
  const chosen = await loadPolicy(scenario.policy);
  const network = await (options.networks ?? new NetworkCache()).load(scenario.network);
  const startNodes = startNodesOf(scenario, network);
  const kerbs = new Kerbs(network.map, scenario.demand.snap);
  const demand = await loadDemand(scenario, network, kerbs);
  const { rows } = demand;
  const { fleet, stops, warnings } = await loadService(scenario, demand, kerbs);
  if (options.open && network.map.crs !== null) kerbs.cutEvenly();
  // Every place of the run is on the map by now.
  const { map, roads, finder } = network.withCuts(stops ? { ...kerbs.map(), stops } : kerbs.map());
  checkPolicyFitsStops(chosen.policy, finder);
  const simulation: Simulation = {
    settings: settingsOf(scenario, chosen, tariffOf(scenario.tariff)),
    map: describeMap(map),
    inputs: inputsOf(scenario),
    ...(demand.calendar && { calendar: demand.calendar }),
    demand: rows,
    startNodes,
    ...(fleet && { fleet }),
    startTime: scenario.start,
    roads,
    finder,
    policy: chosen.policy,
  };
  const doubts = [...checkStart(scenario, rows), ...serviceWarnings(simulation)];
  return { ...simulation, roadMap: map, warnings: [...network.warnings, ...demand.warnings, ...warnings, ...doubts] };
}
