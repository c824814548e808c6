import { metres, nodeIndex, type Metres, type NodeIndex, type RoadMap } from '@shuttles/core';
import Flatbush from 'flatbush';
import { lazy } from './lazy.js';
import { norm } from './plane.js';
import { indexSegments, type Geometry } from './segment-index.js';

/** Finds places on a map. Distances are by air. */
export interface NodeFinder {
  /** Of nodes equally near, the one with the lower index. */
  nearest(x: number, y: number): { readonly node: NodeIndex; readonly metres: Metres };
  /** The nodes at most `radius` metres away, by rising index. */
  within(x: number, y: number, radius: number): NodeIndex[];
  byId(id: string): NodeIndex | undefined;
  /** The distance to the nearest point of any road, bends included. */
  metresToRoad(x: number, y: number): Metres;
}

/** Widens a search box, so that rounding cannot leave out a node on its rim. */
const MARGIN_METRES = 0.001;

const STRAIGHT: number[] = [];

/** The finder answers later, and must not see what its caller has done to the map meanwhile. */
function geometryOf({ nodes: { id, x, y }, edges: { from, to, bends } }: RoadMap): Geometry {
  const lines = bends.map((points) => (points.length === 0 ? STRAIGHT : points.slice()));
  return { nodes: { id: [...id], x: [...x], y: [...y] }, edges: { from: [...from], to: [...to], bends: lines } };
}

/** Each index is built by the first question that needs it. */
export function createNodeFinder(map: RoadMap): NodeFinder {
  const geometry = geometryOf(map);
  const { nodes } = geometry;
  const nodeTree = lazy(() => indexNodes(nodes));
  const nearestOnRoad = lazy(() => indexSegments(geometry, [...geometry.edges.from.keys()]));
  const nodeOfId = lazy(() => new Map(nodes.id.map((id, node) => [id, nodeIndex(node)])));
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
  };
}

function indexNodes(nodes: RoadMap['nodes']): Flatbush {
  const tree = new Flatbush(nodes.x.length);
  nodes.x.forEach((x, node) => tree.add(x, nodes.y[node]!));
  tree.finish();
  return tree;
}
