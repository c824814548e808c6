import type { Tariff } from '@shuttles/core';
import { chargeCell, moneyCell, tabulate, type CsvColumns } from './csv.js';
import type { Projection } from './projection.js';
import type { PassengerRecord, ShuttleRecord } from './records.js';
import { ratio } from './statistics.js';
import { summaryOf, type Summary } from './summary.js';

const passengerColumns = (tariff: Tariff): CsvColumns<PassengerRecord> => ({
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

const shuttleColumns = (tariff: Tariff): CsvColumns<ShuttleRecord> => ({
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

const allPassengerColumns = ({ settings: { tariff }, record, hasWalks }: Projection): CsvColumns<PassengerRecord> => ({
  ...passengerColumns(tariff),
  ...(record && recordColumns(tariff)),
  ...(hasWalks && { walk_after_m: (trip) => (trip.status === 'delivered' ? (trip.walkAfterMetres ?? 0) : null) }),
});

/** A column for formats that have types. */
export interface TypedColumn<Row> {
  readonly name: string;
  readonly type: 'text' | 'count' | 'number';
  readonly valueOf: (row: Row) => string | number | null;
}

// By name, since a column may be empty, and an id that is all digits is still text.
const COUNTS = /^(party_size|line|seats|trips|riders|most_aboard|wheelchairs)$/;
const NUMBERS = /(_s|_m|fare)$|^(quote|revenue|occupancy|cost)$/;

const typed = <Row>(columns: CsvColumns<Row>): TypedColumn<Row>[] =>
  Object.entries(columns).map(([name, cellOf]) => {
    const type = COUNTS.test(name) ? 'count' : NUMBERS.test(name) ? 'number' : 'text';
    const convert = type === 'text' ? String : Number;
    const valueOf = (row: Row): string | number | null => {
      const cell = cellOf(row) ?? null;
      return cell === null ? null : convert(cell);
    };
    return { name, type, valueOf };
  });

interface TypedTable<Row> {
  readonly columns: readonly TypedColumn<Row>[];
  readonly rows: Iterable<Row>;
}

/** The columns and rows of the two CSV files. */
export const typedTables = (
  projection: Projection,
): { readonly passengers: TypedTable<PassengerRecord>; readonly shuttles: TypedTable<ShuttleRecord> } => ({
  passengers: { columns: typed(allPassengerColumns(projection)), rows: projection.eachPassenger() },
  shuttles: { columns: typed(shuttleColumns(projection.settings.tariff)), rows: projection.shuttles() },
});

/** The text of each file that is worked out from the log, in pieces, by its name in the run's folder. */
export function projectionPieces(
  projection: Projection,
  summary: Summary,
): Record<'passengers.csv' | 'shuttles.csv' | 'summary.json', Iterable<string>> {
  const { tariff } = projection.settings;
  return {
    'passengers.csv': tabulate(allPassengerColumns(projection), projection.eachPassenger()),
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
