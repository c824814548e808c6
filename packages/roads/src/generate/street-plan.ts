import { metres, seconds, type Metres, type RoadMap } from '@shuttles/core';
import { largestConnectedPart } from '../connected-part.js';
import { strongParts } from '../adjacency.js';
import { distance, type Point } from '../plane.js';

/** A street between two junctions, which are named by their positions in the plan's list. */
export interface Street {
  readonly from: number;
  readonly to: number;
  readonly kmPerHour: number;
  readonly oneWay: boolean;
  readonly bends: readonly Point[];
}

export interface StreetPlan {
  readonly junctions: readonly Point[];
  readonly streets: readonly Street[];
}

// Adding 0 turns −0, which JSON cannot hold, into 0.
export const toCentimetres = ({ x, y }: Point): Point => ({
  x: Math.round(x * 100) / 100 + 0,
  y: Math.round(y * 100) / 100 + 0,
});

/** Measures each street along its bends, and gives it an edge for each way it can be driven. */
export function toRoadMap(plan: StreetPlan): RoadMap {
  const junctions = plan.junctions.map(toCentimetres);
  const edges: RoadMap['edges'] = { from: [], to: [], metres: [], seconds: [], bends: [] };

  function addEdge(from: number, to: number, bends: readonly Point[], length: Metres, kmPerHour: number): void {
    edges.from.push(from);
    edges.to.push(to);
    edges.metres.push(length);
    edges.seconds.push(seconds(Math.max(0.001, (length * 3.6) / kmPerHour)));
    edges.bends.push(bends.flatMap(({ x, y }) => [x, y]));
  }

  for (const street of plan.streets) {
    const { from, to, kmPerHour } = street;
    const bends = street.bends.map(toCentimetres);
    const length = lengthOf([junctions[from]!, ...bends, junctions[to]!]);
    addEdge(from, to, bends, length, kmPerHour);
    if (!street.oneWay) addEdge(to, from, bends.toReversed(), length, kmPerHour);
  }
  const nodes = {
    id: junctions.map((_, node) => String(node)),
    x: junctions.map(({ x }) => x),
    y: junctions.map(({ y }) => y),
  };
  return { format: 1, credit: null, crs: null, nodes, edges };
}

/** Rounded up, so that no edge is shorter than the straight line between its ends. */
function lengthOf(line: readonly Point[]): Metres {
  const length = line.slice(1).reduce((sum, point, before) => sum + distance(line[before]!, point), 0);
  return metres(Math.max(1, Math.ceil(length * 1000)) / 1000);
}

/** The map of a plan, with one-way streets opened both ways where they would trap a driver. */
export function toDrivableMap({ junctions, streets }: StreetPlan): RoadMap {
  const twoWay = streets.filter(({ oneWay }) => !oneWay);
  const { partOf } = strongParts(
    junctions.length,
    [...streets.map(({ from }) => from), ...twoWay.map(({ to }) => to)],
    [...streets.map(({ to }) => to), ...twoWay.map(({ from }) => from)],
  );
  const opened = streets.map((street) =>
    partOf[street.from] === partOf[street.to] ? street : { ...street, oneWay: false },
  );
  return largestConnectedPart(toRoadMap({ junctions, streets: opened })).map;
}
