import type { RoadMap } from '@shuttles/core';
import { finishMap } from './finish-map.js';
import { roadsOfNetworkJson } from './graphs/network-json.js';
import { addWaysBack } from './graphs/ways-back.js';
import { checkMapOptions, type MapOptions } from './map-options.js';
import { newNotes } from './map-report.js';
import { warningsOf } from './map-warnings.js';
import type { MapReading } from './read-map.js';

/** A copy of a map in memory with the options applied, as if it were read from a network.json called `name`. */
export function adjustMap(original: RoadMap, name: string, options: MapOptions): MapReading {
  checkMapOptions(options);
  const notes = newNotes();
  const draft = roadsOfNetworkJson(structuredClone(original), name, options, notes);
  if (options.oneWay === 'ignore') addWaysBack(draft.map.edges, draft.map.nodes.id.length, notes);
  const speedFactor = options.speedFactor ?? 1;
  const { map, report } = finishMap(draft, { file: name, format: 'network-json', speedFactor }, notes);
  return { map, report, warnings: warningsOf(report) };
}
