import { placeColumnNames } from '../trips/place-columns.js';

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
