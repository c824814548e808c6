import { formatClock, metres, type PassengerId, type ShuttleId } from '@shuttles/core';
import type { ImpossibleRecord } from '../impossible-records.js';
import type { RecordedDrive, RecordedStop, RecordedVehicle } from '../recording.js';
import type { TaskRow } from './task-rows.js';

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
