import {
  metres,
  passengerId,
  type Metres,
  type NodeIndex,
  type PassengerId,
  type RoadMap,
  type Roads,
  type Seconds,
} from '@shuttles/core';
import { createNodeFinder } from '@shuttles/roads';
import { quote } from '../../files/quote.js';
import type { Row } from '../../tables/grid.js';
import { readTable } from '../../tables/read-table.js';
import { createTimes } from '../../trips/times.js';
import { idIn } from '../../trips/trip-cells.js';

/** A row of an operator's statistics: one stretch of driving, boarding, waiting or charging. */
export interface TaskRow {
  readonly line: number;
  readonly vehicle: string;
  readonly starts: Seconds;
  readonly ends: Seconds;
  /** For a position along an edge, the node where that edge begins. */
  readonly from: NodeIndex;
  readonly to: NodeIndex;
  readonly endsMidEdge: boolean;
  readonly metres: Metres;
  readonly edges: number[];
  readonly boarding: PassengerId[];
  readonly alighting: PassengerId[];
}

const COLUMNS = ['vehicle_id', 'start_time', 'end_time', 'start_pos', 'end_pos', 'driven_distance'] as const;
const LONGEST_DRIVE_METRES = 1e7;
const WRONG_MAP = 'Give the network that FleetPy ran on.';

const listIn = (text: string): string[] =>
  text
    .split(';')
    .map((item) => item.trim())
    .filter(Boolean);

/** pandas writes a lone id as `17.0` in a column with gaps. */
const idsIn = (text: string): PassengerId[] => listIn(text).map((id) => passengerId(id.replace(/^(\d+)\.0$/, '$1')));

export async function readTaskRows(path: string, map: RoadMap, roads: Roads): Promise<TaskRow[]> {
  const table = await readTable(path, COLUMNS);
  const [vehicle, starts, ends] = [table.column('vehicle_id'), table.column('start_time'), table.column('end_time')];
  const [from, to, distance] = [table.column('start_pos'), table.column('end_pos'), table.column('driven_distance')];
  const [boarding, alighting] = [table.column('rq_boarding'), table.column('rq_alighting')];
  const route = table.findColumn('route');
  const times = createTimes(table, { main: starts, others: [ends] }, { timeUnit: 'seconds' });
  const finder = createNodeFinder(map);
  const edgeBetween = new Map(map.edges.from.map((start, edge) => [`${start} ${map.edges.to[edge]}`, edge]));

  function nodeNamed(row: Row, id: string): NodeIndex {
    const node = finder.byId(id);
    if (node === undefined) throw table.fault(row, `node ${quote(id)} is not on the map`, WRONG_MAP);
    return node;
  }

  /** FleetPy writes routes only when asked to; shortest paths fill in what it leaves out. */
  function edgesOf(row: Row, start: NodeIndex, end: NodeIndex): number[] {
    const nodes = listIn(table.text(row, route)).map((id) => nodeNamed(row, id));
    const driven = nodes.slice(1).flatMap((node, step) => {
      const before = nodes[step] ?? node;
      const edge = edgeBetween.get(`${before} ${node}`);
      if (edge !== undefined || before === node) return edge ?? [];
      const [a, b] = [map.nodes.id[before], map.nodes.id[node]];
      throw table.fault(row, `the route goes from node ${a} to node ${b}, and the map has no such road`, WRONG_MAP);
    });
    const gap = (a: NodeIndex, b: NodeIndex): number[] => (a === b ? [] : roads.path(a, b));
    return [...gap(start, nodes[0] ?? start), ...driven, ...gap(nodes.at(-1) ?? start, end)];
  }

  function metresIn(row: Row): Metres {
    const length = table.number(row, distance);
    if (length >= 0 && length <= LONGEST_DRIVE_METRES) return metres(length);
    throw table.cellFault(row, distance, 'is not the length of a drive', 'Write metres, from 0 to 10,000,000.');
  }

  const rows: TaskRow[] = [];
  table.forEachRow((row) => {
    const [startId = ''] = listIn(table.filled(row, from));
    const [endId = '', towards = '-1'] = listIn(table.filled(row, to));
    const [start, end] = [nodeNamed(row, startId), nodeNamed(row, endId)];
    rows.push({
      line: row.line,
      vehicle: idIn(table, row, vehicle),
      starts: times.required(row, starts),
      ends: times.required(row, ends),
      from: start,
      to: end,
      endsMidEdge: towards !== '-1',
      metres: metresIn(row),
      edges: edgesOf(row, start, end),
      boarding: idsIn(table.text(row, boarding)),
      alighting: idsIn(table.text(row, alighting)),
    });
  });
  return rows;
}
