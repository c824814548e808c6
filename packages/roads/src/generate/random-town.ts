import type { RoadMap } from '@shuttles/core';
import type { Point } from '../plane.js';
import { seededRandom } from './random.js';
import { toRoadMap, type Street } from './street-plan.js';

const BLOCK_METRES = 100;
const SPEEDS = [18, 36, 36, 54];

/**
 * A small strongly connected map of exactly `nodes` nodes, for property tests. Its streets follow a lattice,
 * so many paths tie in length; it has one-way streets, mixed speeds, parallel edges and self-loops.
 */
export function randomTown(seed: number, nodes: number): RoadMap {
  const random = seededRandom(seed);
  const side = Math.ceil(Math.sqrt(nodes * 1.5));
  const lattice = Array.from({ length: side * side }, (_, cell) => ({
    x: (cell % side) * BLOCK_METRES,
    y: Math.floor(cell / side) * BLOCK_METRES,
  }));
  const junctions = random.shuffled(lattice).slice(0, nodes);
  const streets: Street[] = [];

  function addStreet(from: number, to: number, oneWay: boolean): void {
    const bends = cornersBetween(junctions[from]!, junctions[to]!);
    streets.push({ from, to, oneWay, bends, kmPerHour: random.pick(SPEEDS) });
  }

  // A node with a way in from earlier nodes and a way out to them keeps the map strongly connected.
  for (let node = 1; node < nodes; node++) {
    const near = nearestEarlier(junctions, node);
    addStreet(random.pick(near), node, true);
    addStreet(node, random.pick(near), random.chance(0.3));
    if (random.chance(0.5)) addStreet(node, random.pick(near), false);
    if (random.chance(0.05)) addStreet(node, node, true);
  }
  return toRoadMap({ junctions, streets });
}

function nearestEarlier(junctions: readonly Point[], node: number): number[] {
  const { x, y } = junctions[node]!;
  const away = junctions.slice(0, node).map((other) => Math.abs(other.x - x) + Math.abs(other.y - y));
  return [...away.keys()].sort((a, b) => away[a]! - away[b]!).slice(0, 3);
}

function cornersBetween(a: Point, b: Point): Point[] {
  if (a === b) return [{ x: a.x + BLOCK_METRES / 2, y: a.y }];
  return a.x === b.x || a.y === b.y ? [] : [{ x: b.x, y: a.y }];
}
