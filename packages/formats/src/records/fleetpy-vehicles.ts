import {
  formatClock,
  metres,
  passengerId,
  type Metres,
  type NodeIndex,
  type PassengerId,
  type RoadMap,
  type Roads,
  type Seconds,
  type ShuttleId,
} from '@shuttles/core';
import { quoted } from '@shuttles/core/internal';
import { createNodeFinder } from '@shuttles/roads';
import type { Row } from '../tables/grid.js';
import { readTable } from '../tables/read-table.js';
import { Times } from '../trips/times.js';
import { idIn } from '../trips/trip-table.js';
import type { ImpossibleRecord, RecordedDrive, RecordedStop, RecordedVehicle } from './recording.js';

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
  const times = new Times(table, { main: starts, others: [ends] }, { timeUnit: 'seconds' });
  const finder = createNodeFinder(map);
  const edgeBetween = new Map(map.edges.from.map((start, edge) => [`${start} ${map.edges.to[edge]}`, edge]));

  function nodeNamed(row: Row, id: string): NodeIndex {
    const node = finder.byId(id);
    if (node === undefined) throw table.fault(row, `node ${quoted(id)} is not on the map`, WRONG_MAP);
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

/** What the vehicles' files tell of one rider. */
export interface Journey {
  readonly file: string;
  readonly line: number;
  readonly boards: RecordedStop;
  alights?: RecordedStop;
}

/** What is gathered while one operator's file is followed. */
export interface Findings {
  readonly file: string;
  readonly journeys: Map<PassengerId, Journey>;
  readonly impossible: ImpossibleRecord[];
}

const drives = (row: TaskRow): boolean => row.metres > 0 || row.edges.length > 0;
const stops = (row: TaskRow): boolean => row.boarding.length + row.alighting.length > 0;

function faultIn(row: TaskRow, before: TaskRow | undefined): string | undefined {
  if (row.ends < row.starts) return `it ends (${formatClock(row.ends)}) before it starts (${formatClock(row.starts)})`;
  if (drives(row) && stops(row)) return 'people board or alight while the vehicle drives';
  if (before === undefined) return undefined;
  if (row.starts < before.ends) return `vehicle ${row.vehicle} is still busy with its task on line ${before.line}`;
  return row.from === before.to
    ? undefined
    : `vehicle ${row.vehicle} starts elsewhere than it ended on line ${before.line}`;
}

function driveOf({ from, to, starts, ends, metres, edges }: TaskRow): RecordedDrive {
  return { kind: 'drive', from, to, departs: starts, arrives: ends, metres, edges };
}

const joined = (first: RecordedDrive, second: RecordedDrive): RecordedDrive => ({
  ...second,
  from: first.from,
  departs: first.departs,
  metres: metres(first.metres + second.metres),
  edges: [...first.edges, ...second.edges],
});

function stopOf(row: TaskRow, aboard: Map<PassengerId, Journey>, findings: Findings): RecordedStop {
  const { line, from: node, starts: time, ends: readyAt, alighting, boarding } = row;
  const stop: RecordedStop = { kind: 'stop', node, time, readyAt, alighting, boarding };
  for (const passenger of alighting) {
    const journey = aboard.get(passenger);
    if (journey === undefined)
      findings.impossible.push({ line, problem: `request ${passenger} alights, but is not aboard` });
    else journey.alights = stop;
    aboard.delete(passenger);
  }
  for (const passenger of boarding) {
    const earlier = findings.journeys.get(passenger);
    if (earlier !== undefined)
      findings.impossible.push({ line, problem: `request ${passenger} has already boarded, on line ${earlier.line}` });
    const journey = { file: findings.file, line, boards: stop };
    findings.journeys.set(passenger, journey);
    aboard.set(passenger, journey);
  }
  return stop;
}

/** One vehicle's rows as drives and stops. A drive that FleetPy broke off mid-edge, to plan again, is joined to its sequel. */
export function vehicleOf(id: ShuttleId, rows: readonly [TaskRow, ...TaskRow[]], findings: Findings): RecordedVehicle {
  const ordered = rows.toSorted((a, b) => a.starts - b.starts || a.ends - b.ends);
  const tasks: (RecordedDrive | RecordedStop)[] = [];
  const aboard = new Map<PassengerId, Journey>();
  ordered.forEach((row, index) => {
    const before = ordered[index - 1];
    const problem = faultIn(row, before);
    if (problem !== undefined) findings.impossible.push({ line: row.line, problem });
    const last = tasks.at(-1);
    if (stops(row)) tasks.push(stopOf(row, aboard, findings));
    else if (!drives(row)) return;
    else if (before?.endsMidEdge && last?.kind === 'drive' && last.arrives === row.starts)
      tasks[tasks.length - 1] = joined(last, driveOf(row));
    else tasks.push(driveOf(row));
  });
  return { id, start: (ordered[0] ?? rows[0]).from, tasks };
}
