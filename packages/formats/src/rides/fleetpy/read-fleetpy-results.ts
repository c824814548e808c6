import { InputError, shuttleId, type PassengerId, type RoadMap, type Roads } from '@shuttles/core';
import { unroutableWarnings } from '../../trips/unroutable.js';
import { refuseImpossible } from '../impossible-records.js';
import type { RecordedVehicle, Recording } from '../recording.js';
import { readRequests } from './requests.js';
import { findResultFiles } from './result-files.js';
import { readTaskRows, type TaskRow } from './task-rows.js';
import { vehicleOf, type Findings, type Journey } from './vehicle-day.js';

function byVehicle(rows: readonly TaskRow[]): [string, [TaskRow, ...TaskRow[]]][] {
  const groups = new Map<string, [TaskRow, ...TaskRow[]]>();
  for (const row of rows) if (groups.get(row.vehicle)?.push(row) === undefined) groups.set(row.vehicle, [row]);
  // FleetPy numbers its vehicles.
  return [...groups].sort(([a], [b]) => a.length - b.length || (a < b ? -1 : 1));
}

function refuseUnknownRiders(
  journeys: ReadonlyMap<PassengerId, Journey>,
  rows: Recording['rows'],
  users: string,
): void {
  const known = new Set(rows.map((row) => row.passenger));
  for (const [passenger, { file, line }] of journeys) {
    if (known.has(passenger)) continue;
    const problem = `request ${passenger} boards, but is not in ${users}`;
    throw new InputError({ file, place: `line ${line}`, problem, remedy: 'Take both files from one finished run.' });
  }
}

/** Reads what FleetPy wrote for one run, keeping its own distances, times and fares. */
export async function readFleetPyResults(folder: string, map: RoadMap, roads: Roads): Promise<Recording> {
  const { users, operators } = await findResultFiles(folder);
  const journeys = new Map<PassengerId, Journey>();
  const vehicles: RecordedVehicle[] = [];
  for (const { id: operator, path: file } of operators) {
    const findings: Findings = { file, journeys, impossible: [] };
    for (const [id, rows] of byVehicle(await readTaskRows(file, map, roads)))
      vehicles.push(vehicleOf(shuttleId(operators.length > 1 ? `${operator}-${id}` : id), rows, findings));
    refuseImpossible(file, findings.impossible);
  }
  const rows = await readRequests(users, map, roads, journeys);
  refuseUnknownRiders(journeys, rows, users);
  return { distances: 'recorded', rows, vehicles, warnings: unroutableWarnings(users, rows) };
}
