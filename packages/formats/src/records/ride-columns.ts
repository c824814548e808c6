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

export const wordsOf = (name: string): string[] =>
  name
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase()
    .match(/[a-z]+/g) ?? [];

/** The seconds that a 1 stands for in a column of durations, as under `Wait (min)`. */
export function secondsNamedBy(name: string): number {
  const last = wordsOf(name).at(-1) ?? '';
  return /^min(?:ute)?s?$/.test(last) ? 60 : /^(?:h|hrs?|hours?)$/.test(last) ? 3600 : 1;
}

/** The unit that a column's name ends in, as `distance_km`, `Trip Miles` and `length (m)` do. */
export function unitNamedBy(name: string): DistanceUnit | undefined {
  const words = wordsOf(name);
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
const PLACE_NAMES = ['stop_name', 'station_name', 'location', 'location_name', 'address'];
const WHEN = ['datetime', 'at', 'timestamp', 'time', 'date/time'];
const PEOPLE = ['rider', 'rider_id', 'person_id', 'customer_id', 'user_id', 'client_id', 'member_id'];
const MINUTES = ['min', 'mins', 'minutes', '(min)', '(mins)', '(minutes)'];

/** The name of a time that was booked, which a vehicle may be early for. */
export const BOOKED_TIME =
  /^(?:requested|scheduled|promised|planned|desired|negotiated|booked)\W?_?(?:pick|pu|dep|for)/i;

const degrees = (ends: readonly string[], names: readonly string[]): string[] =>
  joined([...joined(ends, ['location', 'centroid', 'block']), ends[0]![0]!], names);
const [LON, LAT] = [
  ['lon', 'longitude', 'lng', 'long'],
  ['lat', 'latitude'],
];

/** Our names for the columns of an operator's rides, each with other usual ones. */
export const rideColumnNames = {
  vehicle: [
    'vehicle_id',
    'shuttle',
    'shuttle_id',
    'medallion',
    ...joined(['vehicle'], ['number', 'no', 'name']),
    ...joined(['bus', 'van', 'taxi', 'cab'], ['id']),
  ],
  passenger: ['passenger_id', 'id', 'request_id', 'ride_id', 'trip_id', 'rider', 'rider_id', 'booking_id'],
  person: ['passenger', 'passenger_id', ...PEOPLE],
  ride_id: ['trip_id', 'request_id', 'booking_id', 'id'],
  status: ['ride_status', 'trip_status', 'request_status', 'booking_status'],
  pickup_time: [
    ...joined(
      ['pickup', 'tpep_pickup', 'lpep_pickup', 'trip_pickup', 'actual_pickup', 'trip_start', 'start', 'pu'],
      WHEN,
    ),
    ...['actual_pickup', 'started_at', 'started_on'],
  ],
  dropoff_time: [
    ...joined(
      ['dropoff', 'tpep_dropoff', 'lpep_dropoff', 'trip_dropoff', 'actual_dropoff', 'trip_end', 'end', 'do', 'drop'],
      WHEN,
    ),
    ...['actual_dropoff', 'ended_at', 'completed_at', 'completed_on'],
  ],
  request_time: [
    'requested_at',
    'rq_time',
    'request_datetime',
    ...joined(['requested_pickup', 'scheduled_pickup'], WHEN),
  ],
  wait: ['wait_s', 'wait_seconds', ...joined(['wait'], MINUTES)],
  duration: [
    'duration_s',
    'duration_seconds',
    'trip_seconds',
    ...joined(['duration', 'trip_duration', 'ride_duration'], MINUTES),
  ],
  date: joined(['pickup', 'trip', 'ride', 'service', 'travel', 'start'], ['date']).concat('date_of_service'),
  origin: [...placeColumnNames.origin, ...joined(ORIGINS, PLACE_NAMES)],
  destination: [...placeColumnNames.destination, ...joined(DESTINATIONS, PLACE_NAMES)],
  origin_lon: [...placeColumnNames.origin_lon, 'pu_lon', ...degrees(ORIGINS, LON)],
  origin_lat: [...placeColumnNames.origin_lat, 'pu_lat', ...degrees(ORIGINS, LAT)],
  destination_lon: [...placeColumnNames.destination_lon, 'do_lon', ...degrees(DESTINATIONS, LON)],
  destination_lat: [...placeColumnNames.destination_lat, 'do_lat', ...degrees(DESTINATIONS, LAT)],
  origin_zone: joined(ORIGINS, ZONES),
  destination_zone: joined(DESTINATIONS, ZONES),
  origin_x: joined(ORIGINS, ['x']),
  origin_y: joined(ORIGINS, ['y']),
  destination_x: joined(DESTINATIONS, ['x']),
  destination_y: joined(DESTINATIONS, ['y']),
  origin_link: joined(ORIGINS, ['link', 'link_id']),
  destination_link: joined(DESTINATIONS, ['link', 'link_id']),
  party_size: [
    'number_passenger',
    'passenger_count',
    'passengers',
    'number_of_passengers',
    'num_passengers',
    'num_riders',
    'pax',
  ],
  distance: [
    ...withUnits('distance', 'trip_distance', 'ride_distance', 'trip', 'ride', 'length', 'trip_length'),
    ...['trip_distance', 'km', 'miles', 'ride_distance', 'length'],
  ],
  direct_distance: withUnits('direct_distance', 'direct'),
  fare: [
    ...['fare_charged', 'charged', 'fare_amount', 'fare_amt', 'base_passenger_fare', 'price'],
    ...[
      'ride_price',
      'trip_fare',
      'ride_fare',
      'fare_paid',
      'fare_collected',
      'total_fare',
      'fare_cents',
      'price_cents',
    ],
    ...joined(['fare', 'price'], ['eur', 'usd', 'gbp', 'chf', '(eur)', '(usd)', '(gbp)', '(chf)', '(€)', '($)', '(£)']),
  ],
  currency: ['currency_code'],
} as const;

export type RideColumn = keyof typeof rideColumnNames;

/** The words that a header probably has, where it holds a column that changes the results and was not recognised. */
export const tellingWords: Readonly<Partial<Record<RideColumn, RegExp>>> = {
  date: /\b(?:date|datum|fecha)\b/,
  fare: /\b(?:fare|price|cost|charged?|amount|paid|total|preis|prix|prezzo|precio)\b/,
  distance: /\b(?:distance|dist|mileage|miles|km)\b/,
  vehicle: /\b(?:vehicle|veh|bus|van|plate)\b/,
  status: /\b(?:status|outcome|disposition)\b/,
  party_size: /\b(?:pax|party|passengers|riders)\b/,
};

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
