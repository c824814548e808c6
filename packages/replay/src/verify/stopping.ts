import type { EventOf } from '@shuttles/core';
import type { Books, PassengerAccount, ShuttleAccount } from './books.js';
import { checkPrice, checkRiders, nearestMultiple, priceOf, sameLeg, thousandths } from './pricing.js';
import { checkArrival, checkPickup } from './promises.js';
import { checkRecordedCharge } from './records.js';
import { checkAlighting, checkWalk, checkWheelchairs } from './service.js';
import { CheckFailure, impossible, mismatch } from './verification.js';

/** A node costs one dwell, however many board or alight during it. An import's stops last as long as they did. */
function dwell(books: Books, vehicle: ShuttleAccount, event: { time: number; readyAt: number }): void {
  const now = thousandths(event.time);
  const readyAt = thousandths(event.readyAt);
  const due = now < vehicle.readyAt ? vehicle.readyAt : now + thousandths(books.settings.fleet.dwell);
  if (books.imported ? readyAt < now : readyAt !== due) {
    throw mismatch('invariant', 'the end of the stop', event.readyAt, due / 1000);
  }
  vehicle.readyAt = readyAt;
}

function checkAgainstDriving({ streets }: Books, vehicle: ShuttleAccount, leg: EventOf<'LegCompleted'>): void {
  const { lastStop, driven, drivingTime } = vehicle;
  if (leg.from !== lastStop) throw impossible(`the leg does not begin at the last stop, ${streets.name(lastStop)}`);
  if (thousandths(leg.metres) !== driven)
    throw mismatch('fare', "the leg's length in metres", leg.metres, driven / 1000);
  if (thousandths(leg.seconds) !== drivingTime) {
    throw mismatch('invariant', "the leg's driving time", leg.seconds, drivingTime / 1000);
  }
  checkRiders(leg, vehicle.aboard);
}

export function completeLeg(books: Books, event: EventOf<'LegCompleted'>): void {
  const vehicle = books.vehicleAt(event.shuttle, event.to);
  checkAgainstDriving(books, vehicle, event);
  checkPrice(event, vehicle.aboard, books.settings.tariff.costPerKm);
  if (!books.imported) {
    const planned = vehicle.plan.shift();
    if (planned?.id !== event.leg) throw impossible(`leg ${event.leg} is not next in the plan`);
    // A plan has its times at the map's own speeds.
    const seconds = (books.settings.network?.speedByTime && planned.leg ? planned.leg : event).seconds;
    if (!sameLeg(planned.leg, seconds === event.seconds ? event : { ...event, seconds }))
      throw new CheckFailure('fare', 'the leg as driven is not the leg as last priced');
  }
  vehicle.aboard.forEach((rider, seat) => {
    rider.owed += event.sharesMicros[seat] ?? 0;
    rider.ridden += vehicle.driven;
  });
  vehicle.lastStop = event.to;
  vehicle.driven = vehicle.drivingTime = 0;
  dwell(books, vehicle, event);
  books.checked.legs += 1;
}

/** Riders change only between legs. */
function vehicleAtStop(books: Books, { shuttle, node }: { shuttle: string; node: number }): ShuttleAccount {
  const vehicle = books.vehicleAt(shuttle, node);
  if (vehicle.driven === 0 && vehicle.lastStop === node) return vehicle;
  throw impossible(`shuttle ${shuttle} has not completed the leg that brought it here`);
}

function checkSoloFare({ settings }: Books, rider: PassengerAccount, event: EventOf<'PassengerBoarded'>): void {
  const { id, request } = rider;
  if (event.node === request.origin && event.directMetres !== request.directMetres) {
    throw mismatch('fare', `the direct distance of passenger ${id}`, event.directMetres, request.directMetres);
  }
  rider.direct = thousandths(event.directMetres);
  const solo = priceOf(rider.direct, settings.tariff.costPerKm);
  if (event.soloMicros !== solo) throw mismatch('fare', `the solo fare of passenger ${id}`, event.soloMicros, solo);
}

export function board(books: Books, event: EventOf<'PassengerBoarded'>): void {
  const { passenger: id, node, time } = event;
  const vehicle = vehicleAtStop(books, event);
  const rider = books.imported ? books.unserved(id) : books.riderOf(vehicle, id);
  if (rider.boardedAt !== null) throw impossible(`passenger ${id} is already aboard`);
  if (event.party !== rider.party)
    throw mismatch('invariant', `the party of passenger ${id}`, event.party, rider.party);
  if (node !== (rider.pickup ?? node)) throw impossible(`passenger ${id} boards away from their planned stop`);
  if (time < rider.request.appears) throw impossible(`passenger ${id} boards before they appear`);
  checkWalk(books, rider, node, event.walkMetres);
  checkSoloFare(books, rider, event);
  checkPickup(rider, time);
  if (time >= rider.request.givesUp) throw impossible(`passenger ${id} boards after their time to give up`);
  rider.vehicle = vehicle;
  rider.boardedAt = thousandths(time);
  vehicle.aboard.push(rider);
  const people = vehicle.aboard.reduce((sum, { party }) => sum + party, 0);
  if (people > vehicle.seats) throw impossible(`shuttle ${vehicle.id} has ${people} aboard and ${vehicle.seats} seats`);
  if (!books.imported && rider.request.wheelchairs) checkWheelchairs(vehicle);
  dwell(books, vehicle, event);
}

function checkSettlement(books: Books, rider: PassengerAccount, event: EventOf<'PassengerAlighted'>): void {
  const credit = Math.max(0, rider.owed - (rider.promises?.quoteMicros ?? Infinity));
  const charged = nearestMultiple(rider.owed - credit, books.settings.tariff.minorUnitMicros);
  const expect = (name: string, stated: number, workedOut: number): void => {
    if (stated !== workedOut)
      throw mismatch('fare', `the ${name} of passenger ${rider.id}, in millionths,`, stated, workedOut);
  };
  expect('fare', event.fareMicros, rider.owed);
  expect('credit', event.creditMicros, credit);
  expect('charge', event.chargedMicros, charged);
  expect('rounding', event.roundingMicros, charged - rider.owed + credit);
  if (books.imported) return checkRecordedCharge(rider, event);
  if (rider.told !== rider.owed)
    throw new CheckFailure('fare', `passenger ${rider.id} owes other than the last price told`);
  if (event.recordedMicros !== null) throw impossible('only an imported ride has a recorded fare');
}

function checkRide(books: Books, rider: PassengerAccount, event: EventOf<'PassengerAlighted'>): void {
  const { id, request, ridden } = rider;
  if (!books.imported && event.node !== request.destination)
    throw impossible(`passenger ${id} alights away from their destination`);
  if (thousandths(event.rideMetres) !== ridden) {
    throw mismatch('invariant', `the ride of passenger ${id}, in metres,`, event.rideMetres, ridden / 1000);
  }
  const directIsShortest = books.settings.network?.route !== 'quickest' && !books.streets.hasStopOnlyNodes;
  if (!books.imported && directIsShortest && ridden < rider.direct) {
    throw new CheckFailure('fare', `passenger ${id} rode less than the direct distance on which their solo fare rests`);
  }
  const late = Math.max(0, thousandths(event.time - (request.arriveBy ?? Infinity)));
  if (thousandths(event.lateSeconds) !== late) {
    throw mismatch('invariant', `the lateness of passenger ${id}`, event.lateSeconds, late / 1000);
  }
}

export function alight(books: Books, event: EventOf<'PassengerAlighted'>): void {
  const vehicle = vehicleAtStop(books, event);
  const rider = books.riderOf(vehicle, event.passenger);
  if (rider.boardedAt === null) throw impossible(`passenger ${rider.id} has not boarded`);
  checkRide(books, rider, event);
  checkSettlement(books, rider, event);
  checkArrival(rider, event.time);
  checkAlighting(books, rider, event);
  vehicle.aboard.splice(vehicle.aboard.indexOf(rider), 1);
  books.endTrip(rider);
  books.checked.fares += 1;
}
