import { parseClock, type NetworkSettings, type RoadMap, type Roads } from '@shuttles/core';
import { readMap, type Building } from '@shuttles/formats';
import { adjustMap, readBuildings } from '@shuttles/formats/internal';
import { createNodeFinder, createRoads, generateTown, type NodeFinder, type Town } from '@shuttles/roads';
import { describeMap } from '../record/map-file.js';
import type { ScenarioKeys } from '../scenario/scenario-keys.js';

type NetworkKeys = ScenarioKeys['network'];

interface RoutedMap {
  readonly map: RoadMap;
  readonly roads: Roads;
  readonly finder: NodeFinder;
}

/** A map, ready for any number of runs. */
export interface Network extends RoutedMap {
  /** Its homes and workplaces, if it is a generated town. */
  readonly town?: Omit<Town, 'map'> | undefined;
  readonly warnings: readonly string[];
  buildingsIn(file: string): Promise<Building[]>;
  /** Routes on this map as a run has cut it. Runs that follow each other with the same cuts share them. */
  withCuts(cutMap: RoadMap): RoutedMap;
}

async function mapOf(keys: NetworkKeys): Promise<Pick<Network, 'map' | 'town' | 'warnings'>> {
  if (keys.file !== undefined) return readMap(keys.file, keys);
  const town = generateTown({ seed: keys.town ?? 0 });
  const asBuilt = keys.oneWay === 'respect' && keys.speedFactor === 1 && keys.speedByLanes === undefined;
  return { ...(asBuilt ? { map: town.map, warnings: [] } : adjustMap(town.map, 'the town', keys)), town };
}

const networkSettingsOf = ({ route = 'shortest', speedByTime = {} }: NetworkKeys): NetworkSettings => ({
  route,
  speedByTime: Object.entries(speedByTime).map(([clock, factor]) => ({ from: parseClock(clock)!, factor })),
});

async function loadNetwork(keys: NetworkKeys): Promise<Network> {
  const { map, town, warnings } = await mapOf(keys);
  const buildings = new Map<string, Building[]>();
  async function buildingsIn(file: string): Promise<Building[]> {
    const found = buildings.get(file) ?? (await readBuildings(file, map));
    buildings.set(file, found);
    return found;
  }
  const routed = (map: RoadMap): RoutedMap => ({
    map,
    roads: createRoads(map, networkSettingsOf(keys)),
    finder: createNodeFinder(map),
  });
  const whole = routed(map);
  let latest: RoutedMap | undefined;
  function withCuts(cutMap: RoadMap): RoutedMap {
    if (cutMap === map) return whole;
    if (latest === undefined || describeMap(latest.map).sha256 !== describeMap(cutMap).sha256) latest = routed(cutMap);
    return latest;
  }
  return { ...whole, town, warnings, buildingsIn, withCuts };
}

/** Keeps the latest map with its router and buildings, for runs that follow each other. It does not watch the files. */
export class NetworkCache {
  private latest: { readonly name: string; readonly network: Network } | undefined;

  async load(keys: NetworkKeys): Promise<Network> {
    const name = JSON.stringify(keys);
    if (this.latest?.name !== name) this.latest = { name, network: await loadNetwork(keys) };
    return this.latest.network;
  }
}
