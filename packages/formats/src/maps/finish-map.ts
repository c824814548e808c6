import { InputError, metres, seconds, type RoadMap } from '@shuttles/core';
import { largestConnectedPart } from '@shuttles/roads';
import { centimetres, drivablePart } from '@shuttles/roads/internal';
import { limits } from '../files/limits.js';
import { CUT_DOWN } from './map-faults.js';
import type { MapOptions } from './map-options.js';
import type { DraftMap, MapFormat, MapReport, MapNotes } from './map-report.js';
import { SET_CRS } from './projection.js';

/** The length of road: between each two nodes, that of the direction with more of it. */
function roadMetres({ nodes, edges: { from, to, metres } }: RoadMap): number {
  // Edges are chained under their lower node.
  const first = new Int32Array(nodes.id.length).fill(-1);
  const next = new Int32Array(from.length);
  for (let edge = 0; edge < from.length; edge++) {
    const lower = from[edge]! < to[edge]! ? from[edge]! : to[edge]!;
    next[edge] = first[lower]!;
    first[lower] = edge;
  }
  const [outward, inward] = [new Float64Array(first.length), new Float64Array(first.length)];
  let total = 0;
  for (let node = 0; node < first.length; node++) {
    for (let edge = first[node]!; edge >= 0; edge = next[edge]!) {
      if (from[edge] === node) outward[to[edge]!]! += metres[edge]!;
      else inward[from[edge]!]! += metres[edge]!;
    }
    for (let edge = first[node]!; edge >= 0; edge = next[edge]!) {
      const other = from[edge]! + to[edge]! - node;
      total += Math.max(outward[other]!, inward[other]!);
      outward[other] = inward[other] = 0;
    }
  }
  return total;
}

function spanOf(values: readonly number[]): number {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    least = Math.min(least, values[i]!);
    most = Math.max(most, values[i]!);
  }
  return most - least;
}

/** Width and height, bends included. */
function sizeOf({ nodes, edges }: RoadMap): [number, number] {
  const [x, y] = [nodes.x.slice(), nodes.y.slice()];
  edges.bends.forEach((points) => {
    for (let i = 0; i < points.length; i++) (i % 2 === 0 ? x : y).push(points[i]!);
  });
  return [spanOf(x), spanOf(y)];
}

const kilometres = (length: number): number => Math.round(length) / 1000;

/** The map in whole units, with its options applied, and without the optional parts that say nothing. */
export function rounded(map: RoadMap, { speedFactor = 1, turns }: MapOptions): RoadMap {
  const { nodes, edges, forbidden = [], stopOnly = [], ...rest } = map;
  const { name, id, noStop, noWalk } = edges;
  const telling = Object.entries({ name, id, noStop, noWalk }).filter(([, column]) => column?.some(Boolean));
  return {
    ...rest,
    nodes: { id: nodes.id, x: nodes.x.map(centimetres), y: nodes.y.map(centimetres) },
    edges: {
      from: edges.from,
      to: edges.to,
      metres: edges.metres.map((length) => Math.max(0.001, metres(length))),
      seconds: edges.seconds.map((time) => Math.max(0.001, seconds(time / speedFactor))),
      bends: edges.bends.map((points) => (points.length === 0 ? points : points.map(centimetres))),
      ...Object.fromEntries(telling),
    },
    ...(forbidden.length > 0 && turns !== 'ignore' && { forbidden }),
    ...(stopOnly.length > 0 && turns !== 'ignore' && { stopOnly }),
  };
}

function checkScale({ nodes, edges }: RoadMap, span: number, file: string): void {
  const longest = 10 * limits.mapSpanMetres;
  if (!(span <= limits.mapSpanMetres)) {
    const problem = `the roads span more than the limit of ${limits.mapSpanMetres / 1000} km`;
    throw new InputError({
      file,
      problem,
      remedy: `Remove any stray point. ${CUT_DOWN} Is it in other units? ${SET_CRS}`,
    });
  }
  const edge = edges.metres.findIndex(
    (length, i) => !(length <= longest && edges.seconds[i]! <= limits.timeSpanSeconds),
  );
  if (edge < 0) return;
  throw new InputError({
    file,
    place: `the edge from ${nodes.id[edges.from[edge]!]} to ${nodes.id[edges.to[edge]!]}`,
    problem: `${edges.metres[edge]} m in ${edges.seconds[edge]} s is beyond any road`,
    remedy: 'Mend or remove that edge, or check network.speedFactor.',
  });
}

function nothingToDrive({ roads }: DraftMap, file: string, { dropped }: MapNotes): InputError {
  const fault = (problem: string, remedy: string): InputError => new InputError({ file, problem, remedy });
  if (roads === 0) {
    const { notLines, notRoads, closedRoads, reversibleRoads } = dropped;
    const others = `${notLines} points or polygons, ${notRoads} other ways, ${closedRoads + reversibleRoads} closed roads`;
    return fault(`there is no road for cars in it (it has ${others})`, 'Give a file that holds roads, as lines.');
  }
  if (dropped.missingNodes > 0) {
    return fault(
      `its ways name ${dropped.missingNodes} nodes that it lacks, and no round trip is left`,
      'Export the ways with their nodes.',
    );
  }
  return fault(
    'no road in it can be driven there and back',
    'Add the ways back, or set network.oneWay (--one-way) to ignore.',
  );
}

/** Brings a draft to what a RoadMap promises, and reports on it. */
export function finishMap(
  draft: DraftMap,
  { file, format }: { file: string; format: MapFormat },
  options: MapOptions,
  notes: MapNotes,
): { map: RoadMap; report: MapReport } {
  const whole = rounded(draft.map, options);
  const { map, droppedNodes, droppedEdges } = (draft.listsEveryTurn ? largestConnectedPart : drivablePart)(whole);
  if (map.nodes.id.length < 2) throw nothingToDrive(draft, file, notes);
  const [width, height] = sizeOf(map);
  checkScale(map, Math.max(width, height), file);
  const kept = roadMetres(map);
  const read = droppedEdges === 0 ? kept : roadMetres(whole);
  const report: MapReport = {
    format,
    read: { roads: draft.roads, km: kilometres(read) },
    nodes: map.nodes.id.length,
    edges: map.edges.from.length,
    roadKm: kilometres(kept),
    directedKm: kilometres(map.edges.metres.reduce((sum, length) => sum + length, 0)),
    disconnectedKm: kilometres(read - kept),
    widthKm: kilometres(width),
    heightKm: kilometres(height),
    crs: map.crs,
    credit: map.credit,
    dropped: { ...notes.dropped, disconnectedNodes: droppedNodes, disconnectedEdges: droppedEdges },
    obeyed: notes.obeyed,
    joined: notes.joined,
    guessed: notes.guessed,
  };
  return { map, report };
}
