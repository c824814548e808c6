import {
  formatClock,
  passengerId,
  shuttleId,
  type RoadMap,
  type Roads,
  type Seconds,
  type ShuttleId,
} from '@shuttles/core';
import { Kerbs } from '@shuttles/roads/internal';
import type { Row } from '../tables/grid.js';
import { placeColumnNames, Places } from '../trips/places.js';
import { Times } from '../trips/times.js';
import {
  createIdReader,
  idIn,
  partyIn,
  readTripTable,
  settingName,
  type TripTable,
  type TripTableSettings,
} from '../trips/trip-table.js';
import { NOBODY, unroutableWarnings } from '../trips/unroutable.js';
import { fareIn } from './charges.js';
import { itineraryOf, type Carriage } from './itinerary.js';
import {
  refuseImpossible,
  servedTimes,
  type ImpossibleRecord,
  type RecordedRide,
  type Recording,
} from './recording.js';

/** Our names for the columns of an operator's rides, each with other usual ones. */
export const rideColumnNames = {
  vehicle: ['vehicle_id', 'shuttle', 'shuttle_id', 'medallion'],
  passenger: ['passenger_id', 'id', 'request_id', 'ride_id', 'trip_id', 'rider', 'rider_id'],
  pickup_time: ['pickup_datetime', 'pickup_at', 'tpep_pickup_datetime', 'lpep_pickup_datetime', 'trip_pickup_datetime'],
  dropoff_time: [
    'dropoff_datetime',
    'dropoff_at',
    'tpep_dropoff_datetime',
    'lpep_dropoff_datetime',
    'trip_dropoff_datetime',
  ],
  request_time: ['requested_at', 'rq_time'],
  date: [],
  ...placeColumnNames,
  party_size: ['number_passenger', 'passenger_count'],
  fare: ['fare_charged', 'charged', 'fare_amount'],
} as const;

export type RideColumn = keyof typeof rideColumnNames;

export type RideTableOptions = TripTableSettings<RideColumn>;

interface RideTimes {
  readonly appears: Seconds;
  readonly pickup: Seconds;
  readonly dropoff: Seconds;
}

function createRideTimesReader(trips: TripTable<RideColumn>): (row: Row) => RideTimes {
  const [main, end, request] = [trips.need('pickup_time'), trips.need('dropoff_time'), trips.find('request_time')];
  const times = new Times(trips.table, { main, others: [end, request], date: trips.find('date') }, trips.settings);
  return (row) => {
    const pickup = times.required(row, main);
    return { appears: times.optional(row, request) ?? pickup, pickup, dropoff: times.required(row, end) };
  };
}

function disorderIn({ appears, pickup, dropoff }: RideTimes): string | undefined {
  if (dropoff < pickup) return `the drop-off (${formatClock(dropoff)}) is before its pickup (${formatClock(pickup)})`;
  if (pickup < appears) return `the pickup (${formatClock(pickup)}) is before its request (${formatClock(appears)})`;
  return undefined;
}

/** Reads an operator's table of rides. Routes are not in it, so shortest paths stand in for them. */
export async function readRideTable(
  path: string,
  map: RoadMap,
  roads: Roads,
  options: RideTableOptions,
): Promise<Recording> {
  const trips = await readTripTable(path, rideColumnNames, options);
  const { table } = trips;
  const [vehicleColumn, partyColumn, fareColumn] = [
    trips.need('vehicle'),
    trips.find('party_size'),
    trips.find('fare'),
  ];
  const timesOf = createRideTimesReader(trips);
  const places = await Places.in(trips, new Kerbs(map, 'node'));
  const mapping = settingName(options, 'columns.passenger');
  const idOf = createIdReader(
    table,
    trips.find('passenger'),
    `Give each ride an id of its own, or name a column of ride ids with ${mapping}.`,
  );

  const rows: Recording['rows'][number][] = [];
  const impossible: ImpossibleRecord[] = [];
  const carriagesOf = new Map<ShuttleId, [Carriage, ...Carriage[]]>();
  table.forEachRow((source) => {
    const { line } = source;
    const vehicle = shuttleId(idIn(table, source, vehicleColumn));
    const times = timesOf(source);
    const party = partyIn(table, source, partyColumn);
    const who = { passenger: passengerId(idOf(source)), row: rows.length, party: party || 1, appears: times.appears };
    const recordedMicros = fareIn(table, source, fareColumn, 1e6);
    const ends = places.endsOf(source);
    const problem = disorderIn(times);
    if (problem !== undefined) return void impossible.push({ line, problem });
    if (party === 0) return void rows.push({ ...who, ...NOBODY });
    if ('reason' in ends) return void rows.push({ ...who, ...ends });
    const ride: RecordedRide = {
      ...who,
      ...ends,
      ...servedTimes(times.pickup),
      directMetres: roads.metres(ends.origin, ends.destination),
      directSeconds: roads.seconds(ends.origin, ends.destination),
      recordedMicros,
    };
    rows.push(ride);
    const carriage = { line, ride, pickup: times.pickup, dropoff: times.dropoff };
    if (carriagesOf.get(vehicle)?.push(carriage) === undefined) carriagesOf.set(vehicle, [carriage]);
  });
  places.refuseSwappedCoordinates();
  const vehicles = [...carriagesOf].map(([id, carriages]) => itineraryOf(id, carriages, roads, impossible));
  refuseImpossible(path, impossible);
  return { distances: 'estimated', rows, vehicles, warnings: [...table.warnings, ...unroutableWarnings(path, rows)] };
}
