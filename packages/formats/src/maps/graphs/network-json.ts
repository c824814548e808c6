import { InputError, RoadMap } from '@shuttles/core';
import type { MapOptions } from '../map-options.js';
import type { DraftMap, MapNotes } from '../map-report.js';
import { isObject, type JsonObject } from '../read-json.js';
import { kmhByLanes } from '../tags/road-tags.js';

export const isNetworkJson = (json: unknown): json is JsonObject =>
  isObject(json) && 'format' in json && 'nodes' in json && 'edges' in json;

function flawOf({ nodes, edges }: RoadMap): string | undefined {
  const isNode = (node: number): boolean => node < nodes.id.length;
  if ([nodes.x, nodes.y].some(({ length }) => length !== nodes.id.length)) return 'its node columns differ in length';
  if ([edges.to, edges.metres, edges.seconds, edges.bends].some(({ length }) => length !== edges.from.length)) {
    return 'its edge columns differ in length';
  }
  if (new Set(nodes.id).size < nodes.id.length) return 'two nodes have one id';
  if (!edges.from.every(isNode) || !edges.to.every(isNode)) return 'an edge names a node that is not there';
  return edges.bends.some(({ length }) => length % 2 === 1) ? 'a bend has an x and no y' : undefined;
}

/** The map that a run recorded. */
export function roadsOfNetworkJson(json: JsonObject, file: string, options: MapOptions, notes: MapNotes): DraftMap {
  if (typeof json['format'] === 'number' && json['format'] > 1) {
    const problem = `the map is in format ${json['format']}, and this release reads up to format 1`;
    throw new InputError({ file, problem, remedy: 'Open it with a newer release of Shuttles.' });
  }
  const refusal = (problem: string): InputError =>
    new InputError({ file, problem, remedy: 'Use a network.json as a run wrote it.' });
  if (!RoadMap.is(json)) throw refusal('a field of the map is missing or of the wrong type');
  const flaw = flawOf(json);
  if (flaw !== undefined) throw refusal(flaw);

  const { speedByLanes } = options;
  const seconds = speedByLanes
    ? json.edges.metres.map((metres) => metres / (kmhByLanes(undefined, speedByLanes, notes) / 3.6))
    : json.edges.seconds;
  return { map: { ...json, edges: { ...json.edges, seconds } }, roads: seconds.length };
}
