import type { Metres, NetworkSettings, NodeIndex, RoadMap, Roads, Seconds } from '@shuttles/core';
import { checkedNetwork, pathTables, type PathTable } from '@shuttles/core/internal';
import { norm } from '../plane.js';
import { checkRoutable, graphOf } from './graph.js';
import { fitsATable, pathTableOf } from './path-table.js';
import { Router } from './router.js';
import { turnRouterOf } from './turns.js';

/** Columns as rows. On a large map, numbers that are read together then come from memory together. */
function interleaved(...columns: readonly (readonly number[])[]): Float64Array {
  const rows = new Float64Array(columns.length * (columns[0]?.length ?? 0));
  columns.forEach((column, place) => {
    for (let row = 0; row < column.length; row++) rows[row * columns.length + place] = column[row]!;
  });
  return rows;
}

type Routes = Pick<Roads, 'metres' | 'seconds' | 'path' | 'turns'> & { readonly table?: PathTable };

function routesOn(map: RoadMap, isQuickest: boolean): Routes {
  if (map.forbidden === undefined) {
    const graph = graphOf(map, isQuickest);
    const router = new Router(graph, isQuickest);
    return {
      metres: (from, to) => router.metres(from, to),
      seconds: (from, to) => router.seconds(from, to),
      path: (from, to) => router.path(from, to),
      ...(fitsATable(graph) && { table: pathTableOf(() => router.hierarchy, isQuickest) }),
    };
  }
  const { router, turns, endsOf } = turnRouterOf(map, isQuickest);
  return {
    metres: (from, to) => router.metres(...endsOf(from, to)),
    seconds: (from, to) => router.seconds(...endsOf(from, to)),
    path: (from, to) => router.path(...endsOf(from, to)),
    turns,
  };
}

/**
 * Routes on a strongly connected map, obeying its forbidden turns and stop-only nodes.
 * The first question about a path prepares the map; see docs/routing.md.
 */
export function createRoads(map: RoadMap, settings?: NetworkSettings): Roads {
  const { nodes, edges, stopOnly, cutNodes } = map;
  const network = checkedNetwork(settings);
  const isQuickest = network?.route === 'quickest';
  checkRoutable(map, isQuickest);
  const points = interleaved(nodes.x, nodes.y);
  const edgeRows = interleaved(edges.to, edges.metres, edges.seconds);
  const stopOnlyNodes = new Set(stopOnly);
  const aerial = (edge: number): number => {
    const [from, to] = [edges.from[edge]!, edges.to[edge]!];
    return norm(nodes.x[to]! - nodes.x[from]!, nodes.y[to]! - nodes.y[from]!);
  };
  const topFactor = (network?.speedByTime ?? []).reduce((top, { factor }) => Math.max(top, factor), 1);
  const { table, ...routes } = routesOn(map, isQuickest);

  const roads: Roads = {
    nodeCount: nodes.id.length,
    topSpeed: topFactor * edges.metres.reduce((top, length, edge) => Math.max(top, length / edges.seconds[edge]!), 0),
    leastMetresPerAerialMetre: edges.metres.reduce((least, length, edge) => Math.min(least, length / aerial(edge)), 1),
    x: (node) => points[2 * node]!,
    y: (node) => points[2 * node + 1]!,
    ...routes,
    edgeEnd: (edge) => (edgeRows[3 * edge]! | 0) as NodeIndex,
    edgeMetres: (edge) => edgeRows[3 * edge + 1] as Metres,
    edgeSeconds: (edge) => edgeRows[3 * edge + 2] as Seconds,
    ...(network && { network }),
    ...(stopOnlyNodes.size > 0 && { isStopOnly: (node) => stopOnlyNodes.has(node) }),
    ...(cutNodes !== undefined && { cutNodes }),
  };
  if (table) pathTables.set(roads, table);
  return roads;
}
