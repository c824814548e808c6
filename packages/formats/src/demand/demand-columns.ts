import { placeColumnNames } from '../trips/place-columns.js';

/** Our names for the columns of demand, each with FleetPy's, the New York taxi records' and other usual ones. */
export const demandColumnNames = {
  id: ['request_id', 'trip_id', 'passenger_id'],
  // FleetPy's rq_time is the booking where a request has an earliest pickup of its own.
  time: [
    'earliest_pickup_time',
    'rq_time',
    'request_time',
    'tpep_pickup_datetime',
    'lpep_pickup_datetime',
    'trip_pickup_datetime',
    'pickup_datetime',
    'pickup_time',
  ],
  date: [],
  ...placeColumnNames,
  arrive_by: [],
  give_up: ['latest_pickup_time'],
  party_size: ['number_passenger', 'passenger_count'],
  booked_at: ['rq_time'],
  cancel_at: [],
} as const;

export type DemandColumn = keyof typeof demandColumnNames;

/** The keys that a `columns` mapping may have. */
export const demandColumns = Object.keys(demandColumnNames) as readonly DemandColumn[];
