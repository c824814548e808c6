import type { RunEvent, Settings } from '@shuttles/core';
import type { Books } from './books.js';
import { addShuttle, arrive, checkFleet, depart, shortenDrive, withdrawShuttle } from './driving.js';
import { checkPlan, insertDestination, insertOrigin, quote, removeStop, reprice, withdraw } from './planning.js';
import { acceptOffer, checkPromisesMade } from './promises.js';
import { endRide, startRide } from './records.js';
import { finish, giveUp, reject, request } from './requests.js';
import { agreeOnMeeting, hearHail } from './service.js';
import { alight, board, completeLeg } from './stopping.js';
import { CheckFailure, mismatch } from './verification.js';

const outOfOrder = (problem: string): CheckFailure => new CheckFailure('sequence', problem);

function streamFor(event: RunEvent): string {
  if ('shuttle' in event) return `shuttle:${event.shuttle}`;
  return 'passenger' in event ? `passenger:${event.passenger}` : 'run';
}

/** Steps count up from 1 with no gaps, each has one time, and time never runs back. */
export function checkOrder(event: RunEvent, previous: RunEvent | undefined): void {
  const { step, time } = event;
  const stream = streamFor(event);
  if (event.stream !== stream) throw mismatch('sequence', 'the stream', event.stream, stream);
  if (previous === undefined) {
    if (step !== 1) throw outOfOrder(`a run begins with step 1, not ${step}`);
    return;
  }
  if (previous.type === 'RunFinished') throw outOfOrder('the run has already finished');
  if (time < previous.time) throw outOfOrder(`time runs back from ${previous.time} s to ${time} s`);
  if (step === previous.step + 1) return;
  if (step !== previous.step) throw outOfOrder(`step ${step} follows step ${previous.step}`);
  if (time !== previous.time) throw outOfOrder(`step ${step} began at ${previous.time} s, and goes on at ${time} s`);
}

function fork(books: Books, settings: Settings): void {
  const [before, after] = [books.settings.tariff, settings.tariff];
  if ((['costPerKm', 'currency', 'minorUnitMicros'] as const).some((key) => before[key] !== after[key])) {
    throw new CheckFailure('fare', 'a fork cannot change the tariff');
  }
  books.settings = settings;
  books.fleetMayChange = true;
}

/** Enters any event but the first in the books. Throws a CheckFailure if it cannot follow those before it. */
export function checkEvent(books: Books, event: RunEvent): void {
  switch (event.type) {
    case 'RunStarted':
      throw new CheckFailure('sequence', 'the run has already started');
    case 'RunForked':
      return fork(books, event.settings);
    case 'RunFinished':
      return finish(books, event);
    case 'RideRequested':
      return request(books, event);
    case 'RequestRejected':
      return reject(books, event);
    case 'PassengerAppeared':
      return void books.passenger(event.passenger);
    case 'HailUnanswered':
      return void books.unserved(event.passenger);
    case 'PassengerGaveUp':
      return giveUp(books, event);
    case 'PassengerCancelled':
      return books.endTrip(books.unserved(event.passenger));
    case 'PassengerStranded':
      return books.endTrip(books.passenger(event.passenger));
    case 'RideStarted':
      return startRide(books, event);
    case 'RideEnded':
      return endRide(books, event);
    case 'ShuttleAdded':
      return addShuttle(books, event);
    case 'ShuttleWithdrawn':
      return withdrawShuttle(books, event);
    case 'ShuttleDeparted':
      return depart(books, event);
    case 'DriveShortened':
      return shortenDrive(books, event);
    case 'ShuttleArrived':
      return arrive(books, event);
    case 'PassengerSeen':
    case 'PassengerRefused':
      books.vehicle(event.shuttle);
      books.passenger(event.passenger);
      return books.streets.checkNode(event.node);
    case 'HailHeard':
      return hearHail(books, event);
    case 'MeetingPointsAgreed':
      return agreeOnMeeting(books, event);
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
  if (books.fleetMayChange) checkFleet(books);
  if (books.replanned.length === 0) return;
  for (const vehicle of books.replanned.splice(0)) checkPlan(vehicle);
  for (const rider of books.takenOn.splice(0)) checkPromisesMade(books, rider);
}
