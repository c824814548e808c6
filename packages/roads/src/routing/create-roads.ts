import type { Metres, NodeIndex, RoadMap, Roads, Seconds } from '@shuttles/core';
import { lazy } from '../lazy.js';
import { norm } from '../plane.js';
import { Distances, HubLabels } from './distances.js';
import { graphOf } from './graph.js';
import { hierarchyOf } from './hierarchy.js';
import { tracePath, unpackPath } from './paths.js';

/** Below this, tracing a path is as quick as unpacking it. The edges are the same either way. */
const LONG_PATH_MM = 5_000_000;

/** Columns as rows. On a large map, numbers that are read together then come from memory together. */
function interleaved(...columns: readonly (readonly number[])[]): Float64Array {
  const rows = new Float64Array(columns.length * (columns[0]?.length ?? 0));
  columns.forEach((column, place) => {
    for (let row = 0; row < column.length; row++) rows[row * columns.length + place] = column[row]!;
  });
  return rows;
}

/** Routes on a strongly connected map. The first question about a path prepares the map; see docs/routing.md. */
export function createRoads(map: RoadMap): Roads {
  const { nodes, edges } = map;
  const graph = graphOf(map);
  const points = interleaved(nodes.x, nodes.y);
  const edgeRows = interleaved(edges.to, edges.metres, edges.seconds);
  let distances: Distances | undefined;
  const hierarchy = lazy(() => hierarchyOf(graph));
  const prepare = (): Distances => (distances = new Distances(new HubLabels(hierarchy())));
  const aerial = (edge: number): number => {
    const [from, to] = [edges.from[edge]!, edges.to[edge]!];
    return norm(nodes.x[to]! - nodes.x[from]!, nodes.y[to]! - nodes.y[from]!);
  };

  return {
    nodeCount: graph.nodeCount,
    topSpeed: edges.metres.reduce((top, length, edge) => Math.max(top, length / edges.seconds[edge]!), 0),
    leastMetresPerAerialMetre: edges.metres.reduce((least, length, edge) => Math.min(least, length / aerial(edge)), 1),
    x: (node) => points[2 * node]!,
    y: (node) => points[2 * node + 1]!,
    metres: (from, to) => ((distances ?? prepare()).millimetres(from, to) / 1000) as Metres,
    seconds: (from, to) => ((distances ?? prepare()).milliseconds(from, to) / 1000) as Seconds,
    path: (from, to) => {
      const known = distances ?? prepare();
      const isLong = known.millimetres(from, to) > LONG_PATH_MM;
      return (isLong ? unpackPath(hierarchy(), known, from, to) : null) ?? tracePath(graph, known, from, to);
    },
    edgeEnd: (edge) => (edgeRows[3 * edge]! | 0) as NodeIndex,
    edgeMetres: (edge) => edgeRows[3 * edge + 1] as Metres,
    edgeSeconds: (edge) => edgeRows[3 * edge + 2] as Seconds,
  };
}
