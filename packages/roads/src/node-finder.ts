import { metres, nodeIndex, type Metres, type NodeIndex, type RoadMap, type Walk } from '@shuttles/core';
import { copyOf, lazy } from '@shuttles/core/internal';
import Flatbush from 'flatbush';
import { norm } from './plane.js';
import { indexSegments } from './segment-index.js';
import { createWalkSearch } from './walking.js';

/** Finds places on a map. Distances are by air, but for walks. */
export interface NodeFinder {
  /** Of nodes equally near, the one with the lower index. */
  nearest(x: number, y: number): { readonly node: NodeIndex; readonly metres: Metres };
  /** The nodes at most `radius` metres away, by rising index. */
  within(x: number, y: number, radius: number): NodeIndex[];
  byId(id: string): NodeIndex | undefined;
  /** The distance to the nearest point of any road, bends included. */
  metresToRoad(x: number, y: number): Metres;
  /** The shortest walks along the streets from a node to each place where one may board or alight, nearest first. */
  walksFrom?(node: NodeIndex, maxMetres: number): Walk[];
  /** The map has stops, and they are the only such places. */
  readonly hasStops?: boolean;
}

/** Widens a search box, so that rounding cannot leave out a node on its rim. */
const MARGIN_METRES = 0.001;

/** Each index is built by the first question that needs it, from the map as it is at this call. */
export function createNodeFinder(given: RoadMap): NodeFinder {
  const map = copyOf(given);
  const { nodes } = map;
  const nodeTree = lazy(() => indexNodes(nodes));
  const nearestOnRoad = lazy(() => indexSegments(map, [...map.edges.from.keys()]));
  const nodeOfId = lazy(() => new Map(nodes.id.map((id, node) => [id, nodeIndex(node)])));
  const walkSearch = lazy(() => createWalkSearch(map));
  const metresTo = (node: number, x: number, y: number): number => norm(nodes.x[node]! - x, nodes.y[node]! - y);

  function within(x: number, y: number, radius: number): NodeIndex[] {
    const reach = radius + MARGIN_METRES;
    return nodeTree()
      .search(x - reach, y - reach, x + reach, y + reach, (node) => metresTo(node, x, y) <= radius)
      .sort((a, b) => a - b)
      .map(nodeIndex);
  }

  function nearest(x: number, y: number): ReturnType<NodeFinder['nearest']> {
    const [found = 0] = nodeTree().neighbors(x, y, 1);
    const least = metresTo(found, x, y);
    return { node: within(x, y, least)[0] ?? nodeIndex(found), metres: metres(least) };
  }

  return {
    nearest,
    within,
    byId: (id) => nodeOfId().get(id),
    metresToRoad: (x, y) => metres(nearestOnRoad()({ x, y })?.away ?? Infinity),
    walksFrom: (node, maxMetres) => walkSearch()(node, maxMetres),
    hasStops: map.stops !== undefined,
  };
}

function indexNodes(nodes: RoadMap['nodes']): Flatbush {
  const tree = new Flatbush(nodes.x.length);
  nodes.x.forEach((x, node) => tree.add(x, nodes.y[node]!));
  tree.finish();
  return tree;
}
