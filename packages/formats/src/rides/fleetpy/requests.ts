import {
  formatClock,
  metres,
  passengerId,
  seconds,
  type PassengerId,
  type RoadMap,
  type Roads,
  type Seconds,
} from '@shuttles/core';
import type { Row } from '../../tables/grid.js';
import type { Table } from '../../tables/table.js';
import { placeColumnNames } from '../../trips/place-columns.js';
import { Places, type Ends } from '../../trips/places.js';
import { createTimes } from '../../trips/times.js';
import { createIdReader, partyIn } from '../../trips/trip-cells.js';
import { readTripTable } from '../../trips/trip-table.js';
import type { Obstacle } from '../../trips/unroutable.js';
import { fareIn } from '../fare-cell.js';
import { refuseImpossible, type ImpossibleRecord } from '../impossible-records.js';
import { servedTimes, type Recording } from '../recording.js';
import type { Journey } from './vehicle-day.js';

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

function amountIn(table: Table, row: Row, column: number | undefined): number | undefined {
  if (!table.has(row, column)) return undefined;
  const amount = table.number(row, column);
  if (amount >= 0 && amount <= LARGEST_AMOUNT) return amount;
  throw table.cellFault(row, column, 'is out of range', 'Write a number from 0 to 10,000,000.');
}

/** Riders may walk to and from their stops; the ride is the part in the vehicle. */
function endsRidden(wanted: Ends | Obstacle, { boards, alights }: Journey, roads: Roads): Ends {
  const origin = boards.node;
  const known = 'reason' in wanted ? { destination: origin, x: roads.x(origin), y: roads.y(origin) } : wanted;
  return { origin, destination: alights?.node ?? known.destination, x: known.x, y: known.y };
}

/** FleetPy's user statistics: every request, served or not. */
export async function readRequests(
  path: string,
  map: RoadMap,
  roads: Roads,
  journeys: ReadonlyMap<PassengerId, Journey>,
): Promise<Recording['rows']> {
  const trips = await readTripTable(path, columnNames, { maxSnap: 0, timeUnit: 'seconds' });
  const { table, find, need } = trips;
  const [asked, earliest, decided] = [need('rq_time'), find('earliest_pickup_time'), find('decision_time')];
  const [party, fare] = [find('number_passenger'), find('fare')];
  const [distance, duration] = [find('direct_route_distance'), find('direct_route_travel_time')];
  const times = createTimes(table, { main: asked, others: [earliest, decided] }, trips.settings);
  const idOf = createIdReader(table, need('request_id'), 'Keep one row for each request.');
  const places = await Places.in(trips, map);

  const rows: Recording['rows'][number][] = [];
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
      directMetres: metres(amountIn(table, source, distance) ?? roads.metres(ends.origin, ends.destination)),
      directSeconds: seconds(amountIn(table, source, duration) ?? roads.seconds(ends.origin, ends.destination)),
      recordedMicros: fareIn(table, source, fare, CENT_MICROS),
    });
  });
  refuseImpossible(path, impossible);
  return rows;
}
