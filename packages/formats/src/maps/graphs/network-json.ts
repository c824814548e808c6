import { InputError, RoadMap } from '@shuttles/core';
import { flawOfMap, inFileOrder } from '@shuttles/core/internal';
import type { MapOptions } from '../map-options.js';
import type { DraftMap, MapNotes } from '../map-report.js';
import { isObject, type JsonObject } from '../read-json.js';
import { kmhByLanes } from '../tags/road-tags.js';

export const isNetworkJson = (json: unknown): json is JsonObject =>
  isObject(json) && 'format' in json && 'nodes' in json && 'edges' in json;

/** The map that a run recorded. */
export function roadsOfNetworkJson(json: JsonObject, file: string, options: MapOptions, notes: MapNotes): DraftMap {
  if (typeof json['format'] === 'number' && json['format'] > 1) {
    const problem = `the map is in format ${json['format']}, and this release reads up to format 1`;
    throw new InputError({ file, problem, remedy: 'Open it with a newer release of Shuttles.' });
  }
  const refusal = (problem: string): InputError =>
    new InputError({ file, problem, remedy: 'Use a network.json as a run wrote it.' });
  if (!RoadMap.is(json)) throw refusal('a field of the map is missing or of the wrong type');
  const flaw =
    flawOfMap(json) ?? (new Set(json.nodes.id).size < json.nodes.id.length ? 'two nodes have one id' : undefined);
  if (flaw !== undefined) throw refusal(flaw);

  const { speedByLanes } = options;
  const seconds = speedByLanes
    ? json.edges.metres.map((metres) => metres / (kmhByLanes(undefined, speedByLanes, notes) / 3.6))
    : json.edges.seconds;
  // Stops and zones belong to that run, not to its roads.
  const map = inFileOrder({
    ...json,
    edges: { ...json.edges, seconds },
    stops: undefined,
    zones: undefined,
    unplaced: undefined,
  });
  return { map, roads: seconds.length, listsEveryTurn: true };
}
