import type { RoadMap } from '@shuttles/core';
import type { MapNotes } from '../map-report.js';
import type { WayTraffic } from '../tags/traffic.js';

export interface RoadLine extends WayTraffic {
  /** Indexes of the plan's points, at least two. */
  points: number[];
}

/** Roads as lines through numbered points of the plane. Streets meet where they share a point. */
export interface RoadLines {
  readonly x: number[];
  readonly y: number[];
  readonly streets: RoadLine[];
}

export const lineOf = (traffic: WayTraffic, points: number[]): RoadLine => ({ points, ...traffic });

export const endsOf = ({ points }: RoadLine): [number, number] => [points[0]!, points.at(-1)!];

export function gap({ x, y }: RoadLines, a: number, b: number): number {
  return Math.sqrt((x[a]! - x[b]!) ** 2 + (y[a]! - y[b]!) ** 2);
}

export const withoutRepeats = (points: number[]): number[] => points.filter((point, i) => point !== points[i - 1]);

/** For each point, how often a street ends there, and how often one passes through. */
export function countUses({ x, streets }: RoadLines): { ends: Uint32Array; passes: Uint32Array } {
  const ends = new Uint32Array(x.length);
  const passes = new Uint32Array(x.length);
  for (const { points } of streets) {
    for (let i = 0; i < points.length; i++) (i === 0 || i === points.length - 1 ? ends : passes)[points[i]!]!++;
  }
  return { ends, passes };
}

interface LineGraph extends Pick<RoadMap, 'nodes' | 'edges'> {
  /** Positions in the plan's list of streets. */
  readonly streetOfEdge: readonly number[];
}

/**
 * Turns streets into edges between junctions and line ends; other points become bends.
 * Without `pointIds`, nodes are numbered from 0: line ends in file order, then the junctions between them.
 */
export function graphOfLines(plan: RoadLines, notes: MapNotes, pointIds?: readonly string[]): LineGraph {
  const streets = plan.streets.filter(({ points }) => points.length > 1);
  notes.dropped.zeroLengthLines += plan.streets.length - streets.length;
  const nodeAt = chooseNodes({ ...plan, streets }, notes);
  const points = [...nodeAt.keys()];
  const nodes = {
    id: points.map((point, node) => pointIds?.[point] ?? String(node)),
    x: points.map((point) => plan.x[point]!),
    y: points.map((point) => plan.y[point]!),
  };

  const edges: RoadMap['edges'] = { from: [], to: [], metres: [], seconds: [], bends: [] };
  const streetOfEdge: number[] = [];
  function addEdge(street: number, stretch: number[], kmh: number): void {
    streetOfEdge.push(street);
    const metres = stretch.reduce((sum, point, i) => (i === 0 ? 0 : sum + gap(plan, stretch[i - 1]!, point)), 0);
    edges.from.push(nodeAt.get(stretch[0]!)!);
    edges.to.push(nodeAt.get(stretch.at(-1)!)!);
    edges.metres.push(metres);
    edges.seconds.push(metres / (kmh / 3.6));
    edges.bends.push(stretch.slice(1, -1).flatMap((point) => [plan.x[point]!, plan.y[point]!]));
  }
  plan.streets.forEach((street, index) => {
    for (const stretch of stretchesOf(street, nodeAt)) {
      if (street.forwardKmh > 0) addEdge(index, stretch, street.forwardKmh);
      if (street.backwardKmh > 0) addEdge(index, stretch.toReversed(), street.backwardKmh);
    }
  });
  const lines = streetOfEdge.map((street) => plan.streets[street]!);
  const name = lines.map((line) => line.name);
  const [noStop, noWalk] = [lines.map((line) => Number(line.noStop)), lines.map((line) => Number(line.noWalk))];
  return { nodes, edges: { ...edges, name, noStop, noWalk }, streetOfEdge };
}

/** The node number of each point that is a node. */
function chooseNodes(plan: RoadLines, notes: MapNotes): Map<number, number> {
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

function stretchesOf({ points }: RoadLine, nodeAt: ReadonlyMap<number, number>): number[][] {
  const stretches: number[][] = [];
  let start = 0;
  for (let i = 1; i < points.length; i++) {
    if (!nodeAt.has(points[i]!)) continue;
    stretches.push(points.slice(start, i + 1));
    start = i;
  }
  return stretches;
}
