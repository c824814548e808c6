import type { RoadMap } from '@shuttles/core';
import type { FactOf } from '@shuttles/core/internal';
import { sha256 } from '@shuttles/log/internal/node';

interface MapFile {
  readonly bytes: Uint8Array;
  readonly sha256: string;
}

const files = new WeakMap<RoadMap, MapFile>();

/** network.json, with its keys in a fixed order. It is worked out once for each map. */
export function mapFileOf(map: RoadMap): MapFile {
  const known = files.get(map);
  if (known !== undefined) return known;
  const {
    format,
    credit,
    crs,
    nodes: { id, x, y },
    edges: { from, to, metres, seconds, bends },
  } = map;
  const ordered: RoadMap = { format, credit, crs, nodes: { id, x, y }, edges: { from, to, metres, seconds, bends } };
  const bytes = Buffer.from(JSON.stringify(ordered));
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
