import type { EventOf } from '@shuttles/core';
import type { Books, PlannedStop, PassengerAccount, ShuttleAccount } from './books.js';
import { CheckFailure, impossible, mismatch } from './verification.js';
import { checkPrice, checkRiders, sameLeg } from './pricing.js';
import { checkPriceRise } from './promises.js';
import { checkTakingOn, checkWalk } from './service.js';

type InsertedStop = Pick<EventOf<'DestinationInserted'>, 'stop' | 'index' | 'newStop' | 'node'>;

/** The shuttle whose plan an event changes. */
function planner(books: Books, id: string): ShuttleAccount {
  if (books.imported) throw impossible('an imported run has no plans');
  const vehicle = books.vehicle(id);
  if (!books.replanned.includes(vehicle)) books.replanned.push(vehicle);
  return vehicle;
}

function stopOf(vehicle: ShuttleAccount, id: number): PlannedStop {
  for (const stop of vehicle.plan) if (stop.id === id) return stop;
  throw impossible(`shuttle ${vehicle.id} has no stop ${id} in its plan`);
}

function placeStop(vehicle: ShuttleAccount, { stop: id, index, newStop, node }: InsertedStop): PlannedStop {
  if (newStop) {
    if (vehicle.plan.some((stop) => stop.id === id)) throw impossible(`shuttle ${vehicle.id} already has a stop ${id}`);
    vehicle.plan.splice(index, 0, { id, node, boarding: [], alighting: [], leg: null });
  }
  const stop = vehicle.plan[index];
  if (stop?.id === id && stop.node === node) return stop;
  throw impossible(`stop ${id} is not at that node and position in the plan of shuttle ${vehicle.id}`);
}

export function insertOrigin(books: Books, event: EventOf<'OriginInserted'>): void {
  const { node, stop, index, newStop } = event;
  const vehicle = planner(books, event.shuttle);
  const rider = books.unserved(event.passenger);
  const { id, party, request } = rider;
  if (event.party !== party) throw mismatch('invariant', `the party of passenger ${id}`, event.party, party);
  checkWalk(books, rider, node, event.walkMetres);
  // A millimetre of slack, as the walk is rounded and the sight is not.
  const inSight = event.why === 'seen' && event.walkMetres <= books.settings.fleet.sightRadius + 0.001;
  if (node !== request.origin && !inSight) throw impossible(`passenger ${id} is to board away from their origin`);
  checkTakingOn(books, rider, event);
  rider.vehicle = vehicle;
  rider.pickup = node;
  books.takenOn.push(rider);
  if (stop !== null) placeStop(vehicle, { stop, index, newStop, node }).boarding.push(rider);
}

export function insertDestination(books: Books, event: EventOf<'DestinationInserted'>): void {
  const vehicle = planner(books, event.shuttle);
  const rider = books.riderOf(vehicle, event.passenger);
  const { destination } = rider.request;
  if (event.node !== destination)
    throw impossible(`passenger ${rider.id} is bound for ${books.streets.name(destination)}`);
  placeStop(vehicle, event).alighting.push(rider);
}

export function withdraw(books: Books, event: EventOf<'BookingWithdrawn'>): void {
  const vehicle = planner(books, event.shuttle);
  const rider = books.riderOf(vehicle, event.passenger);
  if (rider.boardedAt !== null) throw impossible(`passenger ${rider.id} is already aboard`);
  for (const stop of vehicle.plan) {
    stop.boarding = stop.boarding.filter((other) => other !== rider);
    stop.alighting = stop.alighting.filter((other) => other !== rider);
  }
  rider.vehicle = rider.pickup = rider.promises = rider.told = null;
}

export function removeStop(books: Books, event: EventOf<'StopRemoved'>): void {
  const vehicle = planner(books, event.shuttle);
  const stop = stopOf(vehicle, event.stop);
  const needed = stop.boarding[0] ?? stop.alighting[0];
  if (needed !== undefined) throw impossible(`passenger ${needed.id} still needs stop ${stop.id}`);
  vehicle.plan.splice(vehicle.plan.indexOf(stop), 1);
}

export function reprice(books: Books, { shuttle, leg, before, after }: EventOf<'LegRepriced'>): void {
  const vehicle = planner(books, shuttle);
  const stop = stopOf(vehicle, leg);
  if (!sameLeg(before, stop.leg)) throw mismatch('fare', 'the leg before repricing', before, stop.leg);
  stop.leg = after;
  if (after === null) return;
  const riders = after.riders.map((id) => books.riderOf(vehicle, id));
  checkPrice(after, riders, books.settings.tariff.costPerKm);
}

/** Their shares of the legs driven and of those planned. */
function wholeFare({ id, owed }: PassengerAccount, { plan }: ShuttleAccount): number {
  let fare = owed;
  for (const { leg } of plan) {
    const seat = leg === null ? -1 : (leg.riders as readonly string[]).indexOf(id);
    if (seat >= 0) fare += leg?.sharesMicros[seat] ?? 0;
  }
  return fare;
}

export function quote(books: Books, { shuttle, quotes, cause }: EventOf<'FaresQuoted'>): void {
  const vehicle = planner(books, shuttle);
  for (const { passenger, fareMicros } of quotes) {
    const rider = books.riderOf(vehicle, passenger);
    const fare = wholeFare(rider, vehicle);
    if (fareMicros !== fare) throw mismatch('fare', `the price told to passenger ${passenger}`, fareMicros, fare);
    if (cause !== 'cancellation') checkPriceRise(rider, fare);
    rider.told = fare;
    books.checked.quotes += 1;
  }
}

/** After a change of plan the legs join up, each is priced for those who will be aboard, and all know their fare. */
export function checkPlan(vehicle: ShuttleAccount): void {
  let from = vehicle.lastStop;
  let aboard = vehicle.aboard;
  for (const { id, node, leg, boarding, alighting } of vehicle.plan) {
    if (leg?.from !== from || leg.to !== node) {
      throw impossible(`shuttle ${vehicle.id} has no priced leg to its stop ${id} from the stop before`);
    }
    checkRiders(leg, aboard);
    for (const rider of alighting) {
      if (rider.told === wholeFare(rider, vehicle)) continue;
      throw new CheckFailure('fare', `passenger ${rider.id} has not been told their fare as it now stands`);
    }
    aboard = aboard.filter((rider) => !alighting.includes(rider)).concat(boarding);
    from = node;
  }
  if (aboard[0] !== undefined) throw impossible(`shuttle ${vehicle.id} plans no stop for passenger ${aboard[0].id}`);
}
