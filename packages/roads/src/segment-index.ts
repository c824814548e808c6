import { metres, type RoadMap } from '@shuttles/core';
import Flatbush from 'flatbush';
import { between, distance, shareNearest, type Point } from './plane.js';

/** The part of a map that says where its roads lie. */
export interface Geometry {
  readonly nodes: RoadMap['nodes'];
  readonly edges: Pick<RoadMap['edges'], 'from' | 'to' | 'bends'>;
}

/** An edge's points from its start to its end. */
export function lineOf({ nodes, edges }: Geometry, edge: number): Point[] {
  const at = (node: number): Point => ({ x: nodes.x[node]!, y: nodes.y[node]! });
  const bends = edges.bends[edge]!;
  const line = [at(edges.from[edge]!)];
  for (let i = 0; i < bends.length; i += 2) line.push({ x: bends[i]!, y: bends[i + 1]! });
  line.push(at(edges.to[edge]!));
  return line;
}

export interface NearestOnRoad {
  readonly edge: number;
  /** Metres from the edge's start, as it is drawn. */
  readonly along: number;
  /** Metres by air. */
  readonly away: number;
}

/**
 * Returns a function that finds the nearest point of these edges, bends included. Of equals, the earliest wins.
 * It gives undefined where none is within `reach`, to the millimetre.
 */
export function indexSegments(
  map: Geometry,
  edges: readonly number[],
): (point: Point, reach?: number) => NearestOnRoad | undefined {
  const count = edges.reduce((sum, edge) => sum + 1 + map.edges.bends[edge]!.length / 2, 0);
  if (count === 0) return () => undefined;
  const index = new Flatbush(count);
  const [ends, edgeOf, startOf] = [new Float64Array(4 * count), new Int32Array(count), new Float64Array(count)];
  for (const edge of edges) {
    const line = lineOf(map, edge);
    for (let i = 1, along = 0; i < line.length; i++) {
      const [a, b] = [line[i - 1]!, line[i]!];
      const segment = index.add(Math.min(a.x, b.x), Math.min(a.y, b.y), Math.max(a.x, b.x), Math.max(a.y, b.y));
      ends.set([a.x, a.y, b.x, b.y], 4 * segment);
      edgeOf[segment] = edge;
      startOf[segment] = along;
      along += distance(a, b);
    }
  }
  index.finish();

  function nearestOn(segment: number, point: Point): NearestOnRoad {
    const a = { x: ends[4 * segment]!, y: ends[4 * segment + 1]! };
    const b = { x: ends[4 * segment + 2]!, y: ends[4 * segment + 3]! };
    const share = shareNearest(point, a, b);
    const along = startOf[segment]! + share * distance(a, b);
    return { edge: edgeOf[segment]!, along, away: distance(point, between(a, b, share)) };
  }

  return (point, reach = Infinity) => {
    const { x, y } = point;
    const [first] = index.neighbors(x, y, 1, reach + 0.001);
    if (first === undefined) return undefined;
    // The nearest box need not hold the nearest segment, but it bounds how far to look.
    let best = nearestOn(first, point);
    for (const segment of index.neighbors(x, y, Infinity, best.away)) {
      const found = nearestOn(segment, point);
      if (found.away < best.away || (found.away === best.away && found.edge < best.edge)) best = found;
    }
    return metres(best.away) <= reach ? best : undefined;
  };
}
