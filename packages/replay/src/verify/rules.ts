import type { RunEvent, Settings } from '@shuttles/core';
import type { Books } from './books.js';
import { addShuttle, arrive, depart, shortenDrive } from './driving.js';
import { Breach } from './fault.js';
import { checkPlan, insertDestination, insertOrigin, quote, removeStop, reprice, withdraw } from './planning.js';
import { acceptOffer, checkPromisesMade } from './promises.js';
import { finish, giveUp, reject, request } from './requests.js';
import { alight, board, completeLeg } from './stopping.js';

function fork(books: Books, settings: Settings): void {
  const [before, after] = [books.settings.tariff, settings.tariff];
  if ((['costPerKm', 'currency', 'minorUnitMicros'] as const).some((key) => before[key] !== after[key])) {
    throw new Breach('fare', 'a fork cannot change the tariff');
  }
  books.settings = settings;
}

/** Enters any event but the first in the books. Throws a Breach if it cannot follow those before it. */
export function checkEvent(books: Books, event: RunEvent): void {
  switch (event.type) {
    case 'RunStarted':
      throw new Breach('sequence', 'the run has already started');
    case 'RunForked':
      return fork(books, event.settings);
    case 'RunFinished':
      return finish(books, event);
    case 'RideRequested':
      return request(books, event);
    case 'RequestRejected':
      return reject(books, event);
    case 'PassengerAppeared':
      return void books.traveller(event.passenger);
    case 'HailUnanswered':
      return void books.unserved(event.passenger);
    case 'PassengerGaveUp':
      return giveUp(books, event);
    case 'PassengerCancelled':
      return books.endTrip(books.unserved(event.passenger));
    case 'PassengerStranded':
      return books.endTrip(books.traveller(event.passenger));
    case 'ShuttleAdded':
      return addShuttle(books, event);
    case 'ShuttleDeparted':
      return depart(books, event);
    case 'DriveShortened':
      return shortenDrive(books, event);
    case 'ShuttleArrived':
      return arrive(books, event);
    case 'PassengerSeen':
    case 'PassengerRefused':
      books.vehicle(event.shuttle);
      books.traveller(event.passenger);
      return books.streets.checkNode(event.node);
    case 'OriginInserted':
      return insertOrigin(books, event);
    case 'DestinationInserted':
      return insertDestination(books, event);
    case 'OfferAccepted':
      return acceptOffer(books, event);
    case 'BookingWithdrawn':
      return withdraw(books, event);
    case 'StopRemoved':
      return removeStop(books, event);
    case 'LegRepriced':
      return reprice(books, event);
    case 'FaresQuoted':
      return quote(books, event);
    case 'LegCompleted':
      return completeLeg(books, event);
    case 'PassengerBoarded':
      return board(books, event);
    case 'PassengerAlighted':
      return alight(books, event);
    default:
      return event satisfies never;
  }
}

/** What need hold only once a decision is whole. */
export function checkStep(books: Books): void {
  if (books.replanned.length === 0) return;
  for (const vehicle of books.replanned.splice(0)) checkPlan(vehicle);
  for (const rider of books.takenOn.splice(0)) checkPromisesMade(books, rider);
}
