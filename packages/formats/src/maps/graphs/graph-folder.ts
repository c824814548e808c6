import { join } from 'node:path';
import type { RoadMap } from '@shuttles/core';
import { decodeText } from '../../files/decode-text.js';
import type { Row } from '../../tables/grid.js';
import { readTable } from '../../tables/read-table.js';
import type { FileSet } from '../file-set.js';
import type { MapOptions } from '../map-options.js';
import { OSM_CREDIT, type DraftMap, type MapNotes } from '../map-report.js';
import { couldBeDegrees, crsNamed, moveToLocalPlane, utmDefinition, WGS84, type Crs } from '../projection.js';
import { kmhByLanes, streetName, UNCLASSED_KMH } from '../tags/road-tags.js';

const YES = /^(true|1|1\.0|yes)$/i;

interface NodeTable {
  readonly nodes: RoadMap['nodes'];
  readonly indexOf: ReadonlyMap<string, number>;
  readonly stopOnly: readonly number[];
}

interface EdgeTable {
  /** A distance or time that the file leaves out is NaN. */
  readonly edges: RoadMap['edges'];
  readonly lanes: readonly string[];
  readonly namesOsmWays: boolean;
}

async function readNodes(path: string, notes: MapNotes): Promise<NodeTable> {
  const table = await readTable(path, ['node_index', 'pos_x', 'pos_y', 'is_stop_only']);
  notes.remarks.push(...table.warnings);
  const [id, x, y] = [table.column('node_index'), table.column('pos_x'), table.column('pos_y')];
  const isStopOnly = table.findColumn('is_stop_only');
  const stopOnly: number[] = [];
  const nodes: RoadMap['nodes'] = { id: [], x: [], y: [] };
  const indexOf = new Map<string, number>();
  table.forEachRow((row) => {
    const name = table.filled(row, id);
    if (indexOf.has(name)) throw table.cellFault(row, id, 'is used twice', 'Give each node its own id.');
    indexOf.set(name, nodes.id.push(name) - 1);
    nodes.x.push(table.number(row, x));
    nodes.y.push(table.number(row, y));
    if (YES.test(table.text(row, isStopOnly))) stopOnly.push(indexOf.size - 1);
  });
  return { nodes, indexOf, stopOnly };
}

async function readEdges(path: string, indexOf: NodeTable['indexOf'], notes: MapNotes): Promise<EdgeTable> {
  const table = await readTable(path, ['from_node', 'to_node', 'distance', 'travel_time']);
  notes.remarks.push(...table.warnings);
  const [from, to] = [table.column('from_node'), table.column('to_node')];
  const [distance, time, laneCount, street] = ['distance', 'travel_time', 'lanes', 'name'].map((name) =>
    table.findColumn(name),
  );

  function node(row: Row, column: number): number {
    const id = table.filled(row, column);
    // pandas writes 7 as 7.0 once a column has held a gap.
    const index = indexOf.get(id) ?? indexOf.get(id.replace(/\.0$/, ''));
    if (index !== undefined) return index;
    throw table.cellFault(row, column, 'is not in nodes.csv', 'Add the node, or remove the edge.');
  }
  function amount(row: Row, column: number | undefined): number {
    if (column === undefined || table.text(row, column) === '') return NaN;
    const value = table.number(row, column);
    if (value < 0) throw table.cellFault(row, column, 'is negative', 'Give metres and seconds of 0 or more.');
    return value;
  }

  const edges: RoadMap['edges'] = { from: [], to: [], metres: [], seconds: [], bends: [] };
  const [lanes, name]: [string[], string[]] = [[], []];
  const straight: number[] = [];
  table.forEachRow((row) => {
    edges.from.push(node(row, from));
    edges.to.push(node(row, to));
    edges.metres.push(amount(row, distance));
    edges.seconds.push(amount(row, time));
    edges.bends.push(straight);
    if (laneCount !== undefined) lanes.push(table.text(row, laneCount));
    if (street !== undefined) name.push(streetName(table.text(row, street)));
  });
  if (edges.from.length === 0)
    throw table.fault(
      table.header,
      'there are no edges below the header',
      'Add a row for each direction of each road.',
    );
  // FleetPy's OpenStreetMap converter writes each way's id as source_edge_id.
  return {
    edges: { ...edges, name },
    lanes,
    namesOsmWays: table.findColumn('source_edge_id', 'osm_id', 'osmid') !== undefined,
  };
}

/** Fills in, in place, the distances and times that the file leaves out or that the options replace. A length in no time has none. */
function completeEdges(
  { nodes: { x, y }, edges: { from, to, metres, seconds } }: Pick<RoadMap, 'nodes' | 'edges'>,
  lanes: readonly string[],
  { speedByLanes }: MapOptions,
  notes: MapNotes,
): void {
  for (let edge = 0; edge < from.length; edge++) {
    if (Number.isNaN(metres[edge])) {
      metres[edge] = Math.sqrt((x[from[edge]!]! - x[to[edge]!]!) ** 2 + (y[from[edge]!]! - y[to[edge]!]!) ** 2);
      notes.guessed.missingLengths++;
    }
    if (speedByLanes) {
      seconds[edge] = metres[edge]! / (kmhByLanes(lanes[edge], speedByLanes, notes) / 3.6);
    } else if (Number.isNaN(seconds[edge]) || (seconds[edge] === 0 && metres[edge]! > 0)) {
      seconds[edge] = metres[edge]! / (UNCLASSED_KMH / 3.6);
      notes.guessed.missingSpeeds++;
    }
  }
}

/** Distances this many times the gaps between nodes mean that positions are degrees. */
const METRES_PER_DEGREE_AT_LEAST = 20_000;

export const tableIn = ({ names }: FileSet, stem: 'nodes' | 'edges'): string | undefined =>
  names.find((name) => [`${stem}.csv`, `${stem}.csv.gz`].includes(name.toLowerCase()));

export function looksLikeDegrees({ x, y }: RoadMap['nodes'], { from, to, metres }: RoadMap['edges']): boolean {
  if (!x.every((east, node) => couldBeDegrees(east, y[node]!))) return false;
  let [recorded, byAir] = [0, 0];
  metres.forEach((length, edge) => {
    if (Number.isNaN(length)) return;
    recorded += length;
    byAir += Math.hypot(x[from[edge]!]! - x[to[edge]!]!, y[from[edge]!]! - y[to[edge]!]!);
  });
  return byAir > 0 && recorded > METRES_PER_DEGREE_AT_LEAST * byAir;
}

/** Within its zone UTM is true to about 0.1%, so such positions stay as recorded. */
async function placeNodes(nodes: RoadMap['nodes'], crs: string, folder: string): Promise<Crs> {
  const utm = utmDefinition(crs);
  if (utm !== undefined && nodes.x.every((x) => x > 100_000 && x < 900_000)) return utm;
  return moveToLocalPlane(nodes, await crsNamed(crs, folder), folder);
}

/** A folder in FleetPy's layout. */
export async function roadsOfFolder(
  files: FileSet,
  folder: string,
  options: MapOptions,
  notes: MapNotes,
): Promise<DraftMap> {
  const pathOf = (stem: 'nodes' | 'edges'): string => join(folder, tableIn(files, stem) ?? `${stem}.csv`);
  const textOf = async (name: string): Promise<string | undefined> => {
    const bytes = await files.find(name);
    return (bytes && (await decodeText(bytes, { file: join(folder, name) })).trim()) || undefined;
  };
  const { nodes, indexOf, stopOnly } = await readNodes(pathOf('nodes'), notes);
  notes[options.turns === 'ignore' ? 'guessed' : 'obeyed'].stopOnlyNodes = stopOnly.length;
  const { edges, lanes, namesOsmWays } = await readEdges(pathOf('edges'), indexOf, notes);

  let named = options.crs ?? (await textOf('crs.info'));
  if (named === undefined && looksLikeDegrees(nodes, edges)) {
    named = WGS84;
    notes.guessed.coordinateSystem++;
    notes.remarks.push(
      `${folder} has no crs.info, and its positions were read as WGS 84 degrees, which they look like.`,
    );
  }
  const crs = named === undefined ? null : await placeNodes(nodes, named, folder);
  completeEdges({ nodes, edges }, lanes, options, notes);
  const credit = (await textOf('credit.txt')) ?? (namesOsmWays ? OSM_CREDIT : null);
  return { map: { format: 1, credit, crs, nodes, edges, stopOnly }, roads: edges.from.length };
}
