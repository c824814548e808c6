import type { RoadMap } from '@shuttles/core';
import { largestConnectedPart } from '../largest-connected-part.js';
import { createDice } from './dice.js';
import { toRoadMap, type Street } from './street-plan.js';

export interface CityOptions {
  readonly nodes: number;
  readonly seed: number;
}

export function generateCity({ nodes, seed }: CityOptions): RoadMap {
  const dice = createDice(seed);
  const side = Math.ceil(Math.sqrt(nodes));
  const junctions = Array.from({ length: nodes }, (_, node) => ({
    x: (node % side) * 100 + dice.between(-30, 30),
    y: Math.floor(node / side) * 100 + dice.between(-30, 30),
  }));
  const streets: Street[] = [];
  function addStreet(from: number, to: number, line: number): void {
    const main = line % 8 === 0;
    if (to >= nodes || (!main && dice.chance(0.2))) return;
    streets.push({ from, to, kmPerHour: main ? 50 : 30, oneWay: !main && dice.chance(0.1), bends: [] });
  }
  for (let node = 0; node < nodes; node++) {
    if (node % side < side - 1) addStreet(node, node + 1, Math.floor(node / side));
    addStreet(node, node + side, node % side);
  }
  return largestConnectedPart(toRoadMap({ junctions, streets })).map;
}
