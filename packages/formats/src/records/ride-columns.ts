import type { Snap } from '@shuttles/roads/internal';
import { placeColumnNames } from '../trips/places.js';
import type { TripTable, TripTableSettings } from '../trips/trip-table.js';

export const METRES_IN = { m: 1, km: 1000, mi: 1609.344, ft: 0.3048 } as const;
export type DistanceUnit = keyof typeof METRES_IN;

const UNIT_NAMES: Readonly<Record<DistanceUnit, readonly string[]>> = {
  km: ['km', 'kms', 'kilometres', 'kilometers'],
  mi: ['mi', 'mile', 'miles'],
  ft: ['ft', 'feet'],
  m: ['m', 'metres', 'meters'],
};

/** The unit that a column's name ends in, as `distance_km`, `Trip Miles` and `length (m)` do. */
export function unitNamedBy(name: string): DistanceUnit | undefined {
  const words =
    name
      .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
      .toLowerCase()
      .match(/[a-z]+/g) ?? [];
  // New York's name, which other operators have taken over with its unit.
  if (words.join('') === 'tripdistance') return 'mi';
  return (Object.keys(UNIT_NAMES) as DistanceUnit[]).find((unit) => UNIT_NAMES[unit].includes(words.at(-1) ?? ''));
}

const joined = (starts: readonly string[], endings: readonly string[]): string[] =>
  starts.flatMap((start) => endings.map((ending) => `${start}_${ending}`));
const withUnits = (...starts: string[]): string[] =>
  joined(
    starts,
    Object.values(UNIT_NAMES).flatMap((names) => names.flatMap((name) => [name, `(${name})`, `[${name}]`])),
  );

const ORIGINS = ['origin', 'pickup', 'start', 'from', 'pu'];
const DESTINATIONS = ['destination', 'dest', 'dropoff', 'end', 'to', 'do'];
const ZONES = [
  'location_id',
  'zone_id',
  'zone',
  'taz',
  'community_area',
  'area',
  'stop_id',
  'stop',
  'station_id',
  'station',
];
const WHEN = ['datetime', 'at', 'timestamp', 'time'];
const PEOPLE = ['rider', 'rider_id', 'person_id', 'customer_id', 'user_id'];

/** Our names for the columns of an operator's rides, each with other usual ones. */
export const rideColumnNames = {
  vehicle: ['vehicle_id', 'shuttle', 'shuttle_id', 'medallion'],
  passenger: ['passenger_id', 'id', 'request_id', 'ride_id', 'trip_id', 'rider', 'rider_id', 'booking_id'],
  person: ['passenger', 'passenger_id', ...PEOPLE],
  ride_id: ['trip_id', 'request_id', 'booking_id', 'id'],
  status: ['ride_status', 'trip_status', 'request_status', 'booking_status'],
  pickup_time: [
    ...joined(['pickup', 'tpep_pickup', 'lpep_pickup', 'trip_pickup', 'actual_pickup', 'trip_start', 'start'], WHEN),
    ...['started_at', 'started_on'],
  ],
  dropoff_time: [
    ...joined(['dropoff', 'tpep_dropoff', 'lpep_dropoff', 'trip_dropoff', 'actual_dropoff', 'trip_end', 'end'], WHEN),
    ...['ended_at', 'completed_at', 'completed_on'],
  ],
  request_time: ['requested_at', 'rq_time', 'request_datetime'],
  wait: ['wait_s', 'wait_seconds'],
  duration: ['duration_s', 'duration_seconds', 'trip_seconds'],
  date: [],
  ...placeColumnNames,
  origin_zone: joined(ORIGINS, ZONES),
  destination_zone: joined(DESTINATIONS, ZONES),
  origin_x: joined(ORIGINS, ['x']),
  origin_y: joined(ORIGINS, ['y']),
  destination_x: joined(DESTINATIONS, ['x']),
  destination_y: joined(DESTINATIONS, ['y']),
  origin_link: joined(ORIGINS, ['link', 'link_id']),
  destination_link: joined(DESTINATIONS, ['link', 'link_id']),
  party_size: ['number_passenger', 'passenger_count', 'passengers', 'number_of_passengers'],
  distance: [
    ...withUnits('distance', 'trip_distance', 'ride_distance', 'trip', 'ride', 'length', 'trip_length'),
    ...['trip_distance', 'km', 'miles', 'ride_distance', 'length'],
  ],
  direct_distance: withUnits('direct_distance', 'direct'),
  fare: [
    ...['fare_charged', 'charged', 'fare_amount', 'fare_amt', 'base_passenger_fare', 'price'],
    ...joined(['fare', 'price'], ['eur', 'usd', 'gbp', 'chf', '(eur)', '(usd)', '(gbp)', '(chf)', '(€)', '($)', '(£)']),
  ],
  currency: ['currency_code'],
} as const;

export type RideColumn = keyof typeof rideColumnNames;

export interface RideTableOptions extends TripTableSettings<RideColumn> {
  /** That of the column of lengths, where its name does not say. */
  readonly distanceUnit?: DistanceUnit | undefined;
  /** Columns to leave out of the run altogether. */
  readonly drop?: readonly string[] | undefined;
  /** Stops at rows that would be set aside. */
  readonly strict?: boolean | undefined;
  /** A shapefile or GeoJSON file with the names and shapes of zones. */
  readonly zones?: string | undefined;
  /** The column of that file which holds their ids. */
  readonly zoneId?: string | undefined;
  /** Where a coordinate goes on a map: to the nearest point of a `street`, the default, or to the nearest `node`. */
  readonly snap?: Snap | undefined;
}

export interface RideTable extends TripTable<RideColumn> {
  readonly settings: RideTableOptions;
}
