import { join } from 'node:path';
import type { RoadMap } from '@shuttles/core';
import { decodeText } from '../../files/decode-text.js';
import type { FileSet } from '../file-set.js';
import type { MapOptions } from '../map-options.js';
import { OSM_CREDIT, type DraftMap, type Notes } from '../map-report.js';
import { couldBeDegrees, crsNamed, utmDefinition, WGS84, type Crs } from '../plane/crs.js';
import { moveToLocalPlane } from '../plane/local-plane.js';
import { completeEdges, readEdges, readNodes } from './graph-tables.js';

/** Distances this many times the gaps between nodes mean that positions are degrees. */
const METRES_PER_DEGREE_AT_LEAST = 20_000;

export const tableIn = ({ names }: FileSet, stem: 'nodes' | 'edges'): string | undefined =>
  names.find((name) => [`${stem}.csv`, `${stem}.csv.gz`].includes(name.toLowerCase()));

function looksLikeDegrees({ x, y }: RoadMap['nodes'], { from, to, metres }: RoadMap['edges']): boolean {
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
  notes: Notes,
): Promise<DraftMap> {
  const pathOf = (stem: 'nodes' | 'edges'): string => join(folder, tableIn(files, stem) ?? `${stem}.csv`);
  const textOf = async (name: string): Promise<string | undefined> => {
    const bytes = await files.find(name);
    return (bytes && (await decodeText(bytes, { file: join(folder, name) })).trim()) || undefined;
  };
  const { nodes, indexOf } = await readNodes(pathOf('nodes'), notes);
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
  return { map: { format: 1, credit, crs, nodes, edges }, roads: edges.from.length };
}
