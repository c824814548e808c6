import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import {
  formatClock,
  InputError,
  metres,
  passengerId,
  seconds,
  shuttleId,
  type PassengerId,
  type RoadMap,
  type Roads,
  type Seconds,
} from '@shuttles/core';
import { createRoads } from '@shuttles/roads';
import { Kerbs } from '@shuttles/roads/internal';
import type { Row } from '../tables/grid.js';
import type { Table } from '../tables/table.js';
import { placeColumnNames, Places, type TripEnds } from '../trips/places.js';
import { Times } from '../trips/times.js';
import { createIdReader, partyIn, readTripTable } from '../trips/trip-table.js';
import { unroutableWarnings, type Obstacle } from '../trips/unroutable.js';
import { amountIn } from './charges.js';
import { readTaskRows, vehicleOf, type Findings, type Journey, type TaskRow } from './fleetpy-vehicles.js';
import {
  recordingOf,
  refuseImpossible,
  servedTimes,
  type ImpossibleRecord,
  type RecordedRow,
  type RecordedVehicle,
  type Recording,
} from './recording.js';

const USER_STATS = /^1_user-stats\.csv(?:\.gz)?$/i;
const OPERATOR_STATS = /^2-(\d+)_op-stats\.csv(?:\.gz)?$/i;

interface ResultFiles {
  readonly users: string;
  readonly operators: readonly { readonly id: string; readonly path: string }[];
}

export const isFleetPyFolder = async (folder: string): Promise<boolean> =>
  (await readdir(folder)).some((name) => USER_STATS.test(name) || OPERATOR_STATS.test(name));

async function findResultFiles(folder: string): Promise<ResultFiles> {
  const names = (await readdir(folder)).sort();
  const users = names.find((name) => USER_STATS.test(name));
  const operators = names.flatMap((name) => {
    const id = OPERATOR_STATS.exec(name)?.[1];
    // A file may lie beside its own gzipped copy.
    const copy = names.includes(name.slice(0, -'.gz'.length));
    return id === undefined || copy ? [] : [{ id, path: join(folder, name) }];
  });
  if (users !== undefined && operators.length > 0) return { users: join(folder, users), operators };
  throw new InputError({
    file: folder,
    problem: `the folder has no ${users === undefined ? '1_user-stats.csv' : '2-0_op-stats.csv'}`,
    remedy: 'Name a FleetPy result folder, or a file of rides.',
  });
}

const CENT_MICROS = 10_000;
const LARGEST_AMOUNT = 1e7;

const columnNames = {
  request_id: [],
  rq_time: [],
  earliest_pickup_time: [],
  decision_time: [],
  number_passenger: [],
  direct_route_distance: [],
  direct_route_travel_time: [],
  fare: [],
  ...placeColumnNames,
};

function figureIn(table: Table, row: Row, column: number | undefined): number | undefined {
  if (!table.has(row, column)) return undefined;
  const amount = table.number(row, column);
  if (amount >= 0 && amount <= LARGEST_AMOUNT) return amount;
  throw table.cellFault(row, column, 'is out of range', 'Write a number from 0 to 10,000,000.');
}

/** Riders may walk to and from their stops; the ride is the part in the vehicle. */
function endsRidden(wanted: TripEnds | Obstacle, { boards, alights }: Journey, roads: Roads): TripEnds {
  const origin = boards.node;
  const known = 'reason' in wanted ? { destination: origin, x: roads.x(origin), y: roads.y(origin) } : wanted;
  return { origin, destination: alights?.node ?? known.destination, x: known.x, y: known.y };
}

/** FleetPy's user statistics: every request, served or not. */
async function readRequests(
  path: string,
  map: RoadMap,
  roads: Roads,
  journeys: ReadonlyMap<PassengerId, Journey>,
): Promise<RecordedRow[]> {
  const trips = await readTripTable(path, columnNames, { maxSnap: 0, timeUnit: 'seconds' });
  const { table, find, need } = trips;
  const [asked, earliest, decided] = [need('rq_time'), find('earliest_pickup_time'), find('decision_time')];
  const [party, fare] = [find('number_passenger'), find('fare')];
  const [distance, duration] = [find('direct_route_distance'), find('direct_route_travel_time')];
  const times = new Times(table, { main: asked, others: [earliest, decided] }, trips.settings);
  const idOf = createIdReader(table, need('request_id'), 'Keep one row for each request.');
  const places = await Places.in(trips, new Kerbs(map, 'node'));

  const rows: RecordedRow[] = [];
  const impossible: ImpossibleRecord[] = [];
  table.forEachRow((source) => {
    const passenger = passengerId(idOf(source));
    const journey = journeys.get(passenger);
    const pickup = journey?.boards.time ?? Infinity;
    const booked = times.required(source, asked);
    if (pickup < booked) {
      const problem = `request ${passenger} boards (${formatClock(pickup)}) before it is made (${formatClock(booked)})`;
      impossible.push({ line: source.line, problem });
    }
    const appears = seconds(Math.max(booked, Math.min(times.optional(source, earliest) ?? booked, pickup)));
    const who = { passenger, row: rows.length, party: partyIn(table, source, party) || 1, appears };
    // The fare of someone who never boarded was only offered.
    const chargeMicros = journey && table.has(source, fare) ? amountIn(table, source, fare, CENT_MICROS).micros : null;
    const record = { line: source.line, chargeMicros, metres: null, cells: [] };
    const wanted = places.endsOf(source);
    const ends = journey === undefined ? wanted : endsRidden(wanted, journey, roads);
    if ('reason' in ends) return void rows.push({ ...who, ...ends });
    const leftAt = (): Seconds => seconds(Math.max(appears, times.optional(source, decided) ?? appears));
    rows.push({
      ...who,
      ...ends,
      ...servedTimes(journey?.boards.time ?? appears),
      ...(journey === undefined && { givesUp: leftAt() }),
      bookedAt: booked < appears ? booked : null,
      directMetres: metres(figureIn(table, source, distance) ?? roads.metres(ends.origin, ends.destination)),
      directSeconds: seconds(figureIn(table, source, duration) ?? roads.seconds(ends.origin, ends.destination)),
      record,
    });
  });
  refuseImpossible(path, impossible);
  return rows;
}

function byVehicle(rows: readonly TaskRow[]): [string, [TaskRow, ...TaskRow[]]][] {
  const groups = new Map<string, [TaskRow, ...TaskRow[]]>();
  for (const row of rows) if (groups.get(row.vehicle)?.push(row) === undefined) groups.set(row.vehicle, [row]);
  // FleetPy numbers its vehicles.
  return [...groups].sort(([a], [b]) => a.length - b.length || (a < b ? -1 : 1));
}

function refuseUnknownRiders(journeys: ReadonlyMap<PassengerId, Journey>, rows: RecordedRow[], users: string): void {
  const known = new Set(rows.map((row) => row.passenger));
  for (const [passenger, { file, line }] of journeys) {
    if (known.has(passenger)) continue;
    const problem = `request ${passenger} boards, but is not in ${users}`;
    throw new InputError({ file, place: `line ${line}`, problem, remedy: 'Take both files from one finished run.' });
  }
}

/** Reads what FleetPy wrote for one run, keeping its own distances, times and fares. */
export async function readFleetPyResults(folder: string, map: RoadMap): Promise<Recording> {
  const roads = createRoads(map);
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
  const warnings = unroutableWarnings(users, rows);
  return recordingOf({ inputs: { format: 'fleetpy' }, map, distances: 'recorded', rows, vehicles, warnings });
}
