import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RoadMap, FactOf } from '@shuttles/core';
import { inFileOrder } from '@shuttles/core/internal';
import { sha256 } from '@shuttles/log/internal/node';
import { MAP, writeFault, type RunFolder } from './run-folder.js';

interface MapFile {
  readonly bytes: Uint8Array;
  readonly sha256: string;
}

const files = new WeakMap<RoadMap, MapFile>();

/** network.json, with its keys in a fixed order. It is worked out once for each map. */
function mapFileOf(map: RoadMap): MapFile {
  const known = files.get(map);
  if (known !== undefined) return known;
  const bytes = Buffer.from(JSON.stringify(inFileOrder(map)));
  const file = { bytes, sha256: sha256(bytes) };
  files.set(map, file);
  return file;
}

/** What a run's first event says of its map. */
export const describeMap = (map: RoadMap): FactOf<'RunStarted'>['map'] => ({
  sha256: mapFileOf(map).sha256,
  nodes: map.nodes.id.length,
  edges: map.edges.from.length,
  credit: map.credit,
});

export function writeMap(
  map: RoadMap | Uint8Array,
  { draft, replacing }: Pick<RunFolder, 'draft' | 'replacing'>,
): void {
  const file = join(draft, MAP);
  try {
    writeFileSync(file, map instanceof Uint8Array ? map : mapFileOf(map).bytes, { flag: 'wx', flush: replacing });
  } catch (error) {
    throw writeFault(error, file);
  }
}
