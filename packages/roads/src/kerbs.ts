import { metres, nodeIndex, type Metres, type NodeIndex, type RoadMap } from '@shuttles/core';
import { lazy } from '@shuttles/core/internal';
import { groupByKey } from './adjacency.js';
import { isWayBack } from './connected-part.js';
import { cutEdges, type Cut, type CutRoad } from './cut-edges.js';
import { createNodeFinder } from './node-finder.js';
import { distance, lengthOf, pointAlong, type Point } from './plane.js';
import { indexSegments, lineOf } from './segment-index.js';

/** Where a coordinate goes: to the nearest point of a street where one may stop, or to the nearest node. */
export type Snap = 'street' | 'node';

/** A place to stop, and how far it is by air from the point that was asked for. */
export interface Kerb extends Point {
  readonly node: NodeIndex;
  readonly metres: Metres;
}

/** Places this close along a street share one node. */
const SHARED_WITHIN_METRES = 5;
/** Past this many cuts, that distance grows with their number, so that millions of trips cannot swamp the router. */
const MOST_EXACT_CUTS = 25_000;
/** Even cuts are no closer than this. */
const LEAST_SPACING_METRES = 2;

interface OpenRoad extends CutRoad {
  readonly line: readonly Point[];
  readonly length: number;
  readonly cuts: Cut[];
}

/**
 * Puts places on a map. A place between two nodes becomes a new node, whose index is final at once; `map()` then gives
 * the map with its edges cut there. Nodes and edges keep their indexes, and a cut edge becomes its first piece.
 */
export class Kerbs {
  private readonly roads = new Map<number, OpenRoad>();
  private readonly added: Point[] = [];
  private cutMap: RoadMap;

  constructor(
    /** The map as it was before any cut. */
    readonly original: RoadMap,
    readonly snap: Snap = 'street',
  ) {
    this.cutMap = original;
  }

  private readonly finder = lazy(() => createNodeFinder(this.original));

  private readonly leaving = lazy(() => groupByKey(this.original.edges.from, this.original.nodes.id.length));

  /** Edges where one may stop; of a two-way street, only the first. */
  private readonly stoppable = lazy(() => {
    const { from, noStop } = this.original.edges;
    return [...from.keys()].filter((edge) => !noStop?.[edge] && !(this.wayBack(edge)! < edge));
  });

  private readonly nearestOnStreet = lazy(() =>
    indexSegments(this.original, this.snap === 'node' ? [...this.original.edges.from.keys()] : this.stoppable()),
  );

  private readonly stopOnly = lazy(() => new Set(this.original.stopOnly));

  /** Junctions with a motorway, a slip road or a tunnel. */
  private readonly mouths = lazy(() => {
    const { from, to, noStop = [] } = this.original.edges;
    return new Set(noStop.flatMap((isBarred, edge) => (isBarred ? [from[edge]!, to[edge]!] : [])));
  });

  /** The edges of each link: one, unless an earlier run has cut it. */
  private readonly links = lazy(() => {
    const links = new Map<string, number[]>();
    this.original.edges.id?.forEach((id, edge) => id !== '' && links.set(id, [...(links.get(id) ?? []), edge]));
    return links;
  });

  named(id: string): Kerb | undefined {
    const node = this.finder().byId(id);
    return node === undefined ? undefined : this.kerbAt(node);
  }

  /** The end of a MATSim link or a SUMO edge. */
  endOfLink(id: string): Kerb | undefined {
    const last = this.piecesOfLink(id).at(-1);
    return last === undefined ? undefined : this.kerbAt(this.original.edges.to[last]!);
  }

  /** The place so many metres from a link's start or, if they are negative, from its end. */
  onLink(id: string, position: number): Kerb | undefined {
    const { metres: lengths } = this.original.edges;
    const pieces = this.piecesOfLink(id);
    let left = Math.max(0, position < 0 ? pieces.reduce((sum, edge) => sum + lengths[edge]!, position) : position);
    for (const edge of pieces) {
      if (left < lengths[edge]!) return this.along(edge, left / lengths[edge]!);
      left -= lengths[edge]!;
    }
    return this.endOfLink(id);
  }

  /** Whether `nearest` would find a place. It cuts nothing. */
  isWithin(x: number, y: number, maxMetres: number): boolean {
    return this.nearestOnStreet()({ x, y }, maxMetres) !== undefined;
  }

  /** Undefined where no street is within `maxMetres`. */
  nearest(x: number, y: number, maxMetres = Infinity): Kerb | undefined {
    if (this.snap === 'node')
      return this.isWithin(x, y, maxMetres) ? this.kerbAt(this.finder().nearest(x, y).node, { x, y }) : undefined;
    const found = this.nearestOnStreet()({ x, y }, maxMetres);
    if (found === undefined) return undefined;
    const road = this.roadOf(found.edge);
    return this.kerbAt(this.nodeOn(road, this.clearOfMouths(road, found.along)), { x, y });
  }

  /** As `nearest`, for a map that can no longer be cut: the nearer end of the nearest street's edge. */
  nearestExisting(x: number, y: number, maxMetres = Infinity): Kerb | undefined {
    if (this.snap === 'node') return this.nearest(x, y, maxMetres);
    const found = this.nearestOnStreet()({ x, y }, maxMetres);
    if (found === undefined) return undefined;
    // A street may pass over a junction of others, and its own ends may be far away.
    const junction = this.finder().nearest(x, y);
    if (junction.metres <= metres(found.away) && !this.mouths().has(junction.node))
      return this.kerbAt(junction.node, { x, y });
    const { from, to } = this.original.edges;
    const ends = [from[found.edge]!, to[found.edge]!];
    if (2 * found.along > lengthOf(lineOf(this.original, found.edge))) ends.reverse();
    return this.kerbAt(ends.find((node) => !this.mouths().has(node)) ?? ends[0]!, { x, y });
  }

  /** The place `share` (0 to 1) of the way along an edge of the original map, whether or not one may stop there. */
  along(edge: number, share: number): Kerb {
    const first = Math.min(edge, this.wayBack(edge) ?? edge);
    const road = this.roadOf(first);
    return this.kerbAt(this.nodeOn(road, road.length * (first === edge ? share : 1 - share)));
  }

  /** Cuts every street at even steps, for places that are not known yet. The longer the streets, the wider the steps. */
  cutEvenly(): void {
    if (this.snap === 'node') return;
    const roads = this.stoppable().map((edge) => this.roadOf(edge));
    const total = roads.reduce((sum, { length }) => sum + length, 0);
    const spacing = Math.max(LEAST_SPACING_METRES, total / Math.max(MOST_EXACT_CUTS, 2 * roads.length));
    for (const road of roads) {
      const steps = Math.ceil(road.length / spacing);
      for (let step = 1; step < steps; step++) this.nodeOn(road, (road.length * step) / steps, spacing / 4);
    }
  }

  /** The map with every cut so far. It is the original while there is none. */
  map(): RoadMap {
    if (this.cutMap.nodes.id.length < this.original.nodes.id.length + this.added.length) {
      const cutRoads = [...this.roads.values()].filter(({ cuts }) => cuts.length > 0);
      this.cutMap = cutEdges(this.original, cutRoads, this.added);
    }
    return this.cutMap;
  }

  /** The edges of the original map that make up a link, in order. */
  piecesOfLink(id: string): number[] {
    const { from, to } = this.original.edges;
    const edges = this.links().get(id) ?? [];
    if (edges.length < 2) return edges;
    // The first piece keeps the link's place in the list.
    const startingAt = new Map(edges.map((edge) => [from[edge]!, edge]));
    const pieces = [edges[0]!];
    while (pieces.length < edges.length && startingAt.has(to[pieces.at(-1)!]!))
      pieces.push(startingAt.get(to[pieces.at(-1)!]!)!);
    return pieces;
  }

  private kerbAt(node: number, asked?: Point): Kerb {
    const { x, y } = this.original.nodes;
    const point = this.added[node - x.length] ?? { x: x[node]!, y: y[node]! };
    return { node: nodeIndex(node), ...point, metres: metres(distance(point, asked ?? point)) };
  }

  /** The same road in the other direction. Where several edges run side by side, only the first of each has one. */
  private wayBack(edge: number): number | undefined {
    const { edges } = this.original;
    const { first, items } = this.leaving();
    const firstBack = (into: number): number | undefined =>
      items
        .subarray(first[edges.to[into]!], first[edges.to[into]! + 1])
        .find((out) => edges.noStop?.[out] === edges.noStop?.[into] && isWayBack(edges, into, out));
    const back = firstBack(edge);
    return back !== undefined && firstBack(back) === edge ? back : undefined;
  }

  private roadOf(edge: number): OpenRoad {
    const known = this.roads.get(edge);
    if (known !== undefined) return known;
    const line = lineOf(this.original, edge);
    const road = { edge, back: this.wayBack(edge), line, length: lengthOf(line), cuts: [] };
    this.roads.set(edge, road);
    return road;
  }

  private clearOfMouths({ edge, length }: OpenRoad, along: number): number {
    const { from, to } = this.original.edges;
    const margin = (node: number): number => (this.mouths().has(node) ? Math.min(SHARED_WITHIN_METRES, length / 2) : 0);
    return Math.min(Math.max(along, margin(from[edge]!)), length - margin(to[edge]!));
  }

  private nodeOn(road: OpenRoad, along: number, reach = this.reach()): number {
    const { edge, length, cuts, line } = road;
    const { nodes, edges } = this.original;
    const [start, end] = [edges.from[edge]!, edges.to[edge]!];
    // A place between a stop-only node and the rest could be left only through that node.
    const isWhole = this.snap === 'node' || length < 0.1 || this.stopOnly().has(start) || this.stopOnly().has(end);
    if (isWhole) return 2 * along > length ? end : start;

    const next = firstFrom(cuts, along);
    const neighbours = [cuts[next - 1] ?? { node: start, along: 0 }, cuts[next] ?? { node: end, along: length }];
    const gap = (cut: Cut): number => Math.abs(cut.along - along);
    const [near] = neighbours
      .filter((cut) => gap(cut) < 0.02 || (gap(cut) <= reach && !this.mouths().has(cut.node)))
      .sort((one, other) => gap(one) - gap(other));
    if (near !== undefined) return near.node;

    const { x, y } = pointAlong(line, along);
    const node = nodes.id.length + this.added.push({ x: centimetres(x), y: centimetres(y) }) - 1;
    cuts.splice(next, 0, { node, along });
    return node;
  }

  private reach(): number {
    return SHARED_WITHIN_METRES * Math.max(1, this.added.length / MOST_EXACT_CUTS);
  }
}

// Adding 0 turns -0, which JSON cannot hold, into 0.
export const centimetres = (value: number): number => Math.round(value * 100) / 100 + 0;

/** The position of the first cut at or past `along`. */
function firstFrom(cuts: readonly Cut[], along: number): number {
  let [low, high] = [0, cuts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (cuts[middle]!.along < along) low = middle + 1;
    else high = middle;
  }
  return low;
}
