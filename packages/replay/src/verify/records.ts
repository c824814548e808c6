// The checks of an import: its rows and charges add up, and a ride without a vehicle is priced by its own length.
import type { EventOf } from '@shuttles/core';
import type { Books, PassengerAccount } from './books.js';
import { nearestMultiple, priceOf, thousandths } from './pricing.js';
import { impossible, mismatch } from './verification.js';

export function countRow(books: Books, { passenger, record }: EventOf<'RideRequested' | 'RequestRejected'>): void {
  books.counted.rows += 1;
  if (record === undefined) return;
  if (!books.imported) throw impossible('only an imported ride has a record');
  const columns = books.record?.columns.length ?? 0;
  if (record.cells.length !== columns) {
    throw mismatch('invariant', `the number of cells of passenger ${passenger}`, record.cells.length, columns);
  }
  books.counted.chargeMicros += record.chargeMicros ?? 0;
}

export function checkRecordTotals({ record, counted }: Books): void {
  if (record === undefined) return;
  if (record.rows !== counted.rows)
    throw mismatch('invariant', "the record's number of rows", record.rows, counted.rows);
  if ((record.chargeMicros ?? 0) !== counted.chargeMicros) {
    throw mismatch('fare', "the record's total, in millionths,", record.chargeMicros, counted.chargeMicros);
  }
}

export function checkRecordedCharge(
  { id, request: { record } }: PassengerAccount,
  { recordedMicros }: { readonly recordedMicros: number | null },
): void {
  if (record === undefined || record.chargeMicros === recordedMicros) return;
  throw mismatch('fare', `the operator's charge to passenger ${id}`, recordedMicros, record.chargeMicros);
}

function checkLength({ streets }: Books, { id, request }: PassengerAccount, ride: EventOf<'RideStarted'>): void {
  let length = thousandths(ride.metres);
  if (streets.hasRoads || ride.edges.length > 0) {
    const { end, millimetres } = streets.follow(request.origin, ride.edges, ride.edges.length);
    if (end !== request.destination) throw impossible(`the edges do not lead to the destination of passenger ${id}`);
    length = millimetres;
  }
  const recorded = request.record?.metres ?? null;
  if (recorded !== null) length = thousandths(recorded);
  if (thousandths(ride.metres) !== length)
    throw mismatch('fare', "the ride's length in metres", ride.metres, length / 1000);
}

export function startRide(books: Books, event: EventOf<'RideStarted'>): void {
  if (!books.imported) throw impossible('only an imported ride can be without a shuttle');
  const rider = books.unserved(event.passenger);
  if (event.time < rider.request.appears) throw impossible(`passenger ${rider.id} sets off before they appear`);
  if (event.arrives < event.time) throw impossible(`passenger ${rider.id} is due to arrive before they set off`);
  checkLength(books, rider, event);
  rider.ride = event;
}

export function endRide(books: Books, event: EventOf<'RideEnded'>): void {
  const rider = books.passenger(event.passenger);
  const { id, ride } = rider;
  if (ride === undefined) throw impossible(`passenger ${id} has not set off`);
  if (event.time !== ride.arrives) throw mismatch('invariant', 'the time of arrival', event.time, ride.arrives);
  const { costPerKm, minorUnitMicros } = books.settings.tariff;
  const fare = priceOf(thousandths(ride.metres), costPerKm);
  const charged = nearestMultiple(fare, minorUnitMicros);
  const expect = (name: string, stated: number, workedOut: number): void => {
    if (stated !== workedOut) throw mismatch('fare', `the ${name} of passenger ${id}`, stated, workedOut);
  };
  expect('length in metres', event.rideMetres, ride.metres);
  expect('fare in millionths', event.fareMicros, fare);
  expect('charge in millionths', event.chargedMicros, charged);
  expect('rounding in millionths', event.roundingMicros, charged - fare);
  checkRecordedCharge(rider, event);
  books.endTrip(rider);
  books.checked.fares += 1;
}
