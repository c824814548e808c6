import type { Tariff } from '@shuttles/core';
import { chargeCell, moneyCell, tabulate, type CsvColumns } from './csv.js';
import type { Projection } from './projection.js';
import type { PassengerRecord, ShuttleRecord } from './records.js';
import { ratio } from './statistics.js';
import { summaryOf, type Summary } from './summary.js';

export const passengerColumns = (tariff: Tariff): CsvColumns<PassengerRecord> => ({
  id: (trip) => trip.id,
  status: (trip) => trip.status,
  shuttle: (trip) => trip.shuttle,
  appeared_s: (trip) => trip.appeared,
  boarded_s: (trip) => trip.boarded,
  alighted_s: (trip) => trip.alighted,
  walk_m: (trip) => trip.walkMetres,
  ride_m: (trip) => trip.rideMetres,
  direct_m: (trip) => trip.directMetres,
  late_s: (trip) => trip.lateSeconds,
  quote: (trip) => moneyCell(trip.quoteMicros, tariff),
  fare: (trip) => moneyCell(trip.chargedMicros, tariff),
  solo_fare: (trip) => moneyCell(trip.soloMicros, tariff),
  last_refusal: (trip) => trip.lastRefusal,
  party_size: (trip) => trip.party,
  reason: (trip) => trip.reason,
  recorded_fare: (trip) => moneyCell(trip.recordedMicros, tariff),
});

/** An imported table's charges keep every millionth that they have, so that they add up to its total. */
const recordColumns = (tariff: Tariff): CsvColumns<PassengerRecord> => ({
  recorded_fare: (trip) => chargeCell(trip.recordedMicros, tariff),
  line: (trip) => trip.line,
  person: (trip) => trip.person ?? trip.id,
  ride_m_is: (trip) => (trip.status === 'delivered' ? trip.length : null),
});

export const shuttleColumns = (tariff: Tariff): CsvColumns<ShuttleRecord> => ({
  id: (shuttle) => shuttle.id,
  seats: (shuttle) => shuttle.seats,
  trips: (shuttle) => shuttle.trips,
  riders: (shuttle) => shuttle.riders,
  loaded_m: (shuttle) => shuttle.loadedMillimetres / 1000,
  empty_m: (shuttle) => shuttle.emptyMillimetres / 1000,
  revenue: (shuttle) => moneyCell(shuttle.chargedMicros, tariff),
  occupancy: (shuttle) => ratio(shuttle.seatMillimetres, shuttle.loadedMillimetres + shuttle.emptyMillimetres, 3),
  most_aboard: (shuttle) => shuttle.mostSeatsTaken,
});

/** The text of each file that is worked out from the log, in pieces, by its name in the run's folder. */
export function projectionPieces(
  projection: Projection,
  summary: Summary,
): Record<'passengers.csv' | 'shuttles.csv' | 'summary.json', Iterable<string>> {
  const { tariff } = projection.settings;
  return {
    'passengers.csv': tabulate(
      { ...passengerColumns(tariff), ...(projection.record && recordColumns(tariff)) },
      projection.eachPassenger(),
    ),
    'shuttles.csv': tabulate(shuttleColumns(tariff), projection.shuttles()),
    'summary.json': [`${JSON.stringify(summary, null, 2)}\n`],
  };
}

/** The text of each file that is worked out from the log, by its name in the run's folder. */
export function projectionFiles(
  projection: Projection,
): Record<'passengers.csv' | 'shuttles.csv' | 'summary.json', string> {
  const pieces = projectionPieces(projection, summaryOf(projection));
  const whole = (name: keyof typeof pieces): string => [...pieces[name]].join('');
  return {
    'passengers.csv': whole('passengers.csv'),
    'shuttles.csv': whole('shuttles.csv'),
    'summary.json': whole('summary.json'),
  };
}
