import { statSync } from 'node:fs';
import type { Demand } from '@shuttles/formats';
import { readDemandAt, unroutableWarnings } from '@shuttles/formats/internal';
import type { Point } from '@shuttles/roads';
import type { Kerbs } from '@shuttles/roads/internal';
import { generateCommuters, type Commuters } from '@shuttles/sim/internal';
import type { Scenario } from '../scenario/load-scenario.js';
import { faultAt } from '../scenario/origin.js';
import type { Network } from './network.js';

type CommuterPlaces = Pick<Commuters, 'homes' | 'workplaces'>;

function everyNode({ map: { nodes } }: Network): CommuterPlaces {
  const points = nodes.x.map((x, node): Point => ({ x, y: nodes.y[node] ?? 0 }));
  return { homes: points, workplaces: points };
}

async function placesOf({ demand: { commuters }, origin }: Scenario, network: Network): Promise<CommuterPlaces> {
  if (commuters?.buildings === undefined) return network.town ?? everyNode(network);
  const file = commuters.buildings;
  const buildings = await network.buildingsIn(file);

  function inGroup(group: string): Point[] {
    const found = buildings.filter((building) => building.group.trim().toLowerCase() === group);
    if (found.length > 0) return found;
    const remedy = 'Give it a column "group", with residential for homes and industrial for workplaces.';
    throw faultAt(origin, 'demand.commuters.buildings', `${file} has no ${group} building.`, remedy);
  }

  function atRecord(record: number): Point {
    const found = buildings.find((building) => building.record === record);
    if (found !== undefined) return found;
    const remedy = `Choose records with a shape, from 0 to ${buildings.at(-1)?.record ?? 0}.`;
    throw faultAt(origin, 'demand.commuters.workplaces', `${file} has no building at record ${record}.`, remedy);
  }

  return { homes: inGroup('residential'), workplaces: commuters.workplaces?.map(atRecord) ?? inGroup('industrial') };
}

/** A table of demand is a file, so any folder is taken for a run. */
export const isRun = (path: string): boolean =>
  /(^|[\\/])events\.jsonl(\.gz)?$/.test(path) || statSync(path).isDirectory();

export async function loadDemand(scenario: Scenario, network: Network, kerbs: Kerbs): Promise<Demand> {
  const { demand, seed } = scenario;
  const { file, commuters, patience, maxSnap } = demand;
  if (file !== undefined && isRun(file)) return (await import('./run-demand.js')).demandOfRun(file, kerbs, scenario);
  if (file !== undefined) return readDemandAt(file, kerbs, demand);
  const { homes, workplaces } = await placesOf(scenario, network);
  const { count = 0, returnTrip = false } = commuters ?? {};
  const rows = generateCommuters({ seed, count, homes, workplaces, returnTrip, patience, maxSnap }, network.finder);
  return { rows, warnings: unroutableWarnings('demand.commuters', rows) };
}
