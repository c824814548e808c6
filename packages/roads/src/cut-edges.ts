import type { RoadMap } from '@shuttles/core';
import { rowsAt } from '@shuttles/core/internal';
import { banTurningAbout } from './connected-part.js';
import { distance, type Point } from './plane.js';
import { lineOf } from './segment-index.js';

/** A new node, so many metres from the start of its edge as that is drawn. */
export interface Cut {
  readonly node: number;
  readonly along: number;
}

/** An edge and its way back, if it has one, with the cuts that they share in order along the first. */
export interface CutRoad {
  readonly edge: number;
  readonly back: number | undefined;
  readonly cuts: readonly Cut[];
}

/** A stretch between two cuts. Its ends are given as shares of the whole edge. */
interface EdgePiece {
  readonly from: number;
  readonly to: number;
  readonly start: number;
  readonly end: number;
  readonly bends: readonly Point[];
}

function piecesOf(map: RoadMap, { edge, cuts }: CutRoad): EdgePiece[] {
  const line = lineOf(map, edge);
  let length = 0;
  const reached = line.map((point, i) => (length += distance(line[i - 1] ?? point, point)));
  const ends = [{ node: map.edges.from[edge]!, along: 0 }, ...cuts, { node: map.edges.to[edge]!, along: length }];
  let bend = 1;
  return ends.slice(1).map((end, i) => {
    const first = bend;
    while (bend < line.length - 1 && reached[bend]! <= end.along) bend++;
    const { node, along } = ends[i]!;
    return { from: node, to: end.node, start: along / length, end: end.along / length, bends: line.slice(first, bend) };
  });
}

const turnedRound = (pieces: readonly EdgePiece[]): EdgePiece[] =>
  pieces.toReversed().map(({ from, to, start, end, bends }) => ({
    from: to,
    to: from,
    start: 1 - end,
    end: 1 - start,
    bends: bends.toReversed(),
  }));

/** A piece's part of a length or time, in whole thousandths that add up to the whole. */
const partOf = (whole: number, { start, end }: EdgePiece): number =>
  Math.max(1, Math.round(whole * 1000 * end) - Math.round(whole * 1000 * start)) / 1000;

/** `A~B@120` lies 120 m from A towards B. */
function idsOf({ nodes, edges }: RoadMap, roads: readonly CutRoad[]): string[] {
  const ids = [...nodes.id];
  const taken = new Set(ids);
  for (const { edge, cuts } of roads) {
    for (const { node, along } of cuts) {
      let id = `${ids[edges.from[edge]!]}~${ids[edges.to[edge]!]}@${Math.round(along)}`;
      while (taken.has(id)) id += "'";
      taken.add((ids[node] = id));
    }
  }
  return ids;
}

/** The map with `added` as its last nodes. A cut edge becomes its first piece, and its other pieces go last. */
export function cutEdges(map: RoadMap, roads: readonly CutRoad[], added: readonly Point[]): RoadMap {
  const sources = [...map.edges.from.keys()];
  const rowsOf = new Map<number, number[]>();
  const pieces = new Map<number, EdgePiece>();
  function replace(edge: number, parts: readonly EdgePiece[]): void {
    const rows = parts.map((_, i) => (i === 0 ? edge : sources.push(edge) - 1));
    rowsOf.set(edge, rows);
    rows.forEach((row, i) => pieces.set(row, parts[i]!));
  }
  for (const road of roads) {
    const parts = piecesOf(map, road);
    replace(road.edge, parts);
    if (road.back !== undefined) replace(road.back, turnedRound(parts));
  }

  const edges = rowsAt(map.edges, sources);
  for (const [row, piece] of pieces) {
    edges.from[row] = piece.from;
    edges.to[row] = piece.to;
    edges.metres[row] = partOf(edges.metres[row]!, piece);
    edges.seconds[row] = partOf(edges.seconds[row]!, piece);
    edges.bends[row] = piece.bends.flatMap(({ x, y }) => [x, y]);
  }
  const forbidden = map.forbidden?.map((ban) =>
    ban.flatMap((edge, i) => {
      const rows = rowsOf.get(edge) ?? [edge];
      return i === 0 ? rows.slice(-1) : i === ban.length - 1 ? rows.slice(0, 1) : rows;
    }),
  );
  const { x, y } = map.nodes;
  const nodes = { id: idsOf(map, roads), x: x.concat(added.map(({ x }) => x)), y: y.concat(added.map(({ y }) => y)) };
  const cutNodes = (map.cutNodes ?? 0) + added.length;
  return banTurningAbout({ ...map, nodes, edges, ...(forbidden && { forbidden }), cutNodes }, x.length);
}
