import type { RoadMap } from '@shuttles/core';
import { rowsAt } from '@shuttles/core/internal';
import { finishMap } from './finish-map.js';
import { roadsOfFolder } from './graphs/graph-folder.js';
import { roadsOfNetworkJson } from './graphs/network-json.js';
import { checkMapOptions, type MapOptions } from './map-options.js';
import { newNotes, warningsOf, type DraftMap, type MapReport, type MapNotes } from './map-report.js';
import { openSource, type MapSource } from './map-source.js';
import type { OsmReader } from './osm/osm-source.js';

const reversedPairs = (xy: readonly number[]): number[] => xy.map((_, i) => xy[xy.length - 2 - i + 2 * (i % 2)]!);

/** Gives each edge that lacks one its way back. A ready-made graph does not say which are roundabouts. */
function withWaysBack(draft: DraftMap, notes: MapNotes): DraftMap {
  const { from, to, bends, id } = draft.map.edges;
  const nodeCount = draft.map.nodes.id.length;
  const present = new Set(from.map((start, edge) => start * nodeCount + to[edge]!));
  const oneWay = [...from.keys()].filter((edge) => !present.has(to[edge]! * nodeCount + from[edge]!));
  if (oneWay.length === 0) return draft;
  notes.guessed.addedDirections += oneWay.length;
  notes.remarks.push('This map does not mark its roundabouts, so ignoring one-way streets made them two-way too.');
  const edges = {
    ...rowsAt(draft.map.edges, [...from.keys(), ...oneWay]),
    from: from.concat(oneWay.map((edge) => to[edge]!)),
    to: to.concat(oneWay.map((edge) => from[edge]!)),
    bends: bends.concat(oneWay.map((edge) => reversedPairs(bends[edge]!))),
    ...(id && { id: id.concat(oneWay.map(() => '')) }),
  };
  return { ...draft, map: { ...draft.map, edges } };
}

export interface MapReading {
  readonly map: RoadMap;
  readonly report: MapReport;
  readonly warnings: string[];
}

async function osmReaderOf(source: MapSource): Promise<OsmReader> {
  if (source.format === 'osm-pbf') return (await import('./osm/osm-pbf.js')).readOsmPbf;
  const { osmJsonReader, readOsmXml } = await import('./osm/osm-text.js');
  return source.format === 'osm-json' ? osmJsonReader(source.elements) : readOsmXml;
}

/** Each format's code loads only when a file needs it. */
async function draftOf(source: MapSource, file: string, options: MapOptions, notes: MapNotes): Promise<DraftMap> {
  switch (source.format) {
    case 'folder':
      return roadsOfFolder(source.files, source.folder, options, notes);
    case 'network-json':
      return roadsOfNetworkJson(source.json, file, options, notes);
    case 'shapefile':
    case 'geojson':
      return (await import('./layers/layer-roads.js')).roadsOfLayer(source.layer, file, options, notes);
    case 'matsim':
      return (await import('./graphs/matsim-network.js')).roadsOfMatsim(file, options, notes);
    case 'sumo':
      return (await import('./graphs/sumo-network.js')).roadsOfSumo(file, options, notes);
    case 'osm-pbf':
    case 'osm-xml':
    case 'osm-json':
      return (await import('./osm/osm-roads.js')).roadsOfOsm(await osmReaderOf(source), file, options, notes);
  }
}

/** Reads OpenStreetMap, GeoJSON, a shapefile, a MATSim or SUMO network, a nodes.csv and edges.csv folder, or a run's network.json. */
export async function readMap(path: string, options: MapOptions = {}): Promise<MapReading> {
  checkMapOptions(options);
  const notes = newNotes();
  const source = await openSource(path, 'roads', notes.remarks);
  const { format } = source;
  if (options.crs !== undefined && (format.startsWith('osm') || format === 'network-json')) {
    notes.remarks.push(`${path} has a fixed coordinate system, so network.crs (--crs) was not used.`);
  }
  const read = await draftOf(source, path, options, notes);
  const isGraph = ['folder', 'network-json', 'matsim', 'sumo'].includes(format);
  const draft = options.oneWay === 'ignore' && isGraph ? withWaysBack(read, notes) : read;
  const { map, report } = finishMap(draft, { file: path, format }, options, notes);
  return { map, report, warnings: [...notes.remarks, ...warningsOf(report)] };
}

/** A copy of a map in memory with the options applied, as if it were read from a network.json called `name`. */
export function adjustMap(original: RoadMap, name: string, options: MapOptions): MapReading {
  checkMapOptions(options);
  const notes = newNotes();
  const read = roadsOfNetworkJson(structuredClone(original), name, options, notes);
  const draft = options.oneWay === 'ignore' ? withWaysBack(read, notes) : read;
  const { map, report } = finishMap(draft, { file: name, format: 'network-json' }, options, notes);
  return { map, report, warnings: warningsOf(report) };
}
