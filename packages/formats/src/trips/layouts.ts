import type { Table } from '../tables/table.js';
import type { DateOrder } from './written-time.js';

/** A published form of table, known by its columns, and what it implies that its cells do not say. */
export interface TableLayout {
  readonly name: string;
  /** It has every column of one of these lists. */
  readonly marks: readonly (readonly string[])[];
  /** Its own names for our columns, the first that is there; none for a column that it is known to lack. */
  readonly columns?: Readonly<Record<string, readonly string[]>>;
  readonly timeZone?: string;
  readonly dateOrder?: DateOrder;
  readonly currency?: string;
  /** The name under which the shapes of its zones are published. */
  readonly zoneFile?: string;
  /** A ride booked ahead has the time that it was booked for as its request, and may begin before it. */
  readonly picksUpEarly?: true;
  /** It has no refunds, and may write a fare as the rider's loss. */
  readonly unsignedFares?: true;
}

const NEW_YORK = { timeZone: 'America/New_York', currency: 'USD', dateOrder: 'mdy', zoneFile: 'taxi_zones' } as const;

const layouts: readonly TableLayout[] = [
  {
    name: 'nyc-yellow',
    marks: [
      ['tpep_pickup_datetime'],
      ['trip_pickup_datetime', 'vendor_name'],
      ['pickup_datetime', 'mta_tax'],
      ['pickup_datetime', 'medallion', 'hack_license'],
    ],
    ...NEW_YORK,
  },
  { name: 'nyc-green', marks: [['lpep_pickup_datetime']], ...NEW_YORK },
  { name: 'nyc-high-volume', marks: [['hvfhs_license_num', 'pickup_datetime']], ...NEW_YORK, picksUpEarly: true },
  { name: 'nyc-for-hire', marks: [['dispatching_base_num', 'pickup_datetime']], ...NEW_YORK },
  {
    name: 'chicago',
    marks: [['trip_start_timestamp', 'pickup_community_area']],
    // Its times are rounded to the quarter hour, so one taxi's rides would seem to be shared.
    columns: {
      vehicle: [],
      dropoff_time: [],
      duration: ['trip_seconds'],
      origin_lon: ['pickup_centroid_longitude'],
      origin_lat: ['pickup_centroid_latitude'],
      destination_lon: ['dropoff_centroid_longitude'],
      destination_lat: ['dropoff_centroid_latitude'],
    },
    timeZone: 'America/Chicago',
    dateOrder: 'mdy',
    currency: 'USD',
  },
  {
    name: 'matsim-drt',
    marks: [['personId', 'waitTime', 'arrivalTime', 'fromLinkId']],
    columns: {
      passenger: ['personId'],
      // When the person began to wait.
      request_time: ['departureTime', 'readyForPickupTime'],
      pickup_time: [],
      wait: ['waitTime'],
      dropoff_time: ['arrivalTime'],
      distance: ['travelDistance_m'],
      direct_distance: ['directTravelDistance_m', 'direcTravelDistance_m'],
      fare: ['fareForLeg'],
    },
    unsignedFares: true,
  },
];

export const layoutMarks = layouts.flatMap(({ marks }) => marks.flat());

export const layoutOf = (table: Table): TableLayout | undefined =>
  layouts.find(({ marks }) => marks.some((names) => names.every((name) => table.hasColumn(name))));
