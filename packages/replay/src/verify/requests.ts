import type { EventOf } from '@shuttles/core';
import { priceOf, thousandths } from './pricing.js';
import type { Books } from './books.js';
import { checkRecordTotals, countRow } from './records.js';
import { checkMeetingPoints } from './service.js';
import { impossible, mismatch } from './verification.js';

function checkIsNew({ passengers, ended }: Books, id: string): void {
  if (passengers.has(id) || ended.has(id)) throw impossible(`passenger ${id} has already asked for a ride`);
}

export function request(books: Books, event: EventOf<'RideRequested'>): void {
  const { passenger: id, party } = event;
  checkIsNew(books, id);
  countRow(books, event);
  books.streets.checkNode(event.origin);
  books.streets.checkNode(event.destination);
  checkMeetingPoints(books, event);
  const solo = priceOf(thousandths(event.directMetres), books.settings.tariff.costPerKm);
  if (event.soloMicros !== solo) throw mismatch('fare', `the solo fare of passenger ${id}`, event.soloMicros, solo);
  books.passengers.set(id, {
    id,
    party,
    request: event,
    vehicle: null,
    pickup: null,
    boardedAt: null,
    promises: null,
    told: null,
    owed: 0,
    ridden: 0,
    direct: 0,
  });
}

export function reject(books: Books, event: EventOf<'RequestRejected'>): void {
  checkIsNew(books, event.passenger);
  countRow(books, event);
  books.ended.add(event.passenger);
}

export function giveUp(books: Books, { passenger, time }: EventOf<'PassengerGaveUp'>): void {
  const rider = books.unserved(passenger);
  if (time < rider.request.givesUp) throw impossible(`passenger ${passenger} gives up before their time to do so`);
  books.endTrip(rider);
}

export function finish(books: Books, { events, seq }: EventOf<'RunFinished'>): void {
  if (events !== seq) throw mismatch('sequence', 'the number of events', events, seq);
  checkRecordTotals(books);
  const [id] = books.passengers.keys();
  if (id !== undefined) throw impossible(`the run finishes, but passenger ${id} has no final status`);
}
