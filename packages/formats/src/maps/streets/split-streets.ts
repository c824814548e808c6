import type { RoadMap } from '@shuttles/core';
import type { Notes } from '../map-report.js';
import { countUses, endsOf, gap, type Street, type StreetPlan } from './street-plan.js';

type Graph = Pick<RoadMap, 'nodes' | 'edges'>;

/**
 * Turns streets into edges between junctions and line ends; other points become bends.
 * Without `pointIds`, nodes are numbered from 0: line ends in file order, then the junctions between them.
 */
export function splitStreets(plan: StreetPlan, notes: Notes, pointIds?: readonly string[]): Graph {
  const streets = plan.streets.filter(({ points }) => points.length > 1);
  notes.dropped.zeroLengthLines += plan.streets.length - streets.length;
  const nodeAt = chooseNodes({ ...plan, streets }, notes);
  const points = [...nodeAt.keys()];
  const nodes = {
    id: points.map((point, node) => pointIds?.[point] ?? String(node)),
    x: points.map((point) => plan.x[point]!),
    y: points.map((point) => plan.y[point]!),
  };

  const edges: Graph['edges'] = { from: [], to: [], metres: [], seconds: [], bends: [] };
  function addEdge(stretch: number[], kmh: number): void {
    const metres = stretch.reduce((sum, point, i) => (i === 0 ? 0 : sum + gap(plan, stretch[i - 1]!, point)), 0);
    edges.from.push(nodeAt.get(stretch[0]!)!);
    edges.to.push(nodeAt.get(stretch.at(-1)!)!);
    edges.metres.push(metres);
    edges.seconds.push(metres / (kmh / 3.6));
    edges.bends.push(stretch.slice(1, -1).flatMap((point) => [plan.x[point]!, plan.y[point]!]));
  }
  for (const street of streets) {
    for (const stretch of stretchesOf(street, nodeAt)) {
      if (street.forwardKmh > 0) addEdge(stretch, street.forwardKmh);
      if (street.backwardKmh > 0) addEdge(stretch.toReversed(), street.backwardKmh);
    }
  }
  return { nodes, edges };
}

/** The node number of each point that is a node. */
function chooseNodes(plan: StreetPlan, notes: Notes): Map<number, number> {
  const nodeAt = new Map<number, number>();
  const makeNode = (point: number): void => {
    if (!nodeAt.has(point)) nodeAt.set(point, nodeAt.size);
  };
  for (const street of plan.streets) endsOf(street).forEach(makeNode);

  const { ends, passes } = countUses(plan);
  passes.forEach((count, point) => {
    if (count === 0 || count + ends[point]! < 2) return;
    makeNode(point);
    notes.joined.sharedVertices++;
  });

  // No route would ever enter a loop that has no node on it.
  for (const street of plan.streets) {
    for (const stretch of stretchesOf(street, nodeAt)) {
      if (stretch[0] !== stretch.at(-1)) continue;
      for (const share of [1 / 3, 2 / 3]) makeNode(stretch[Math.round((stretch.length - 1) * share)]!);
    }
  }
  return nodeAt;
}

function stretchesOf({ points }: Street, nodeAt: ReadonlyMap<number, number>): number[][] {
  const stretches: number[][] = [];
  let start = 0;
  for (let i = 1; i < points.length; i++) {
    if (!nodeAt.has(points[i]!)) continue;
    stretches.push(points.slice(start, i + 1));
    start = i;
  }
  return stretches;
}
