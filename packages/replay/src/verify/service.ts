import type { EventOf, Walk } from '@shuttles/core';
import type { Books, PassengerAccount, ShuttleAccount } from './books.js';
import { priceOf, thousandths } from './pricing.js';
import { impossible, mismatch } from './verification.js';

// Shifts, wheelchairs, walks, stops and rebalancing.

const DEFAULT_WALK_SPEED = 1.3;
const HAILS_REMEMBERED = 32;

export function checkSize({ settings: { fleet }, listedFleet }: Books, event: EventOf<'ShuttleAdded'>): void {
  const { shuttle: id, seats, wheelchairs = 0, shifts = [] } = event;
  if (listedFleet ? seats > fleet.seats : seats !== fleet.seats) {
    throw impossible(`shuttle ${id} has ${seats} seats, but the settings give it ${fleet.seats}`);
  }
  if (!listedFleet && wheelchairs !== (fleet.wheelchairs ?? 0)) {
    throw mismatch('invariant', `the wheelchair places of shuttle ${id}`, wheelchairs, fleet.wheelchairs ?? 0);
  }
  const times = shifts.flatMap(({ from, until }) => [from, until ?? Infinity]);
  if (times.some((time, at) => time < (times[at - 1] ?? 0)))
    throw impossible(`the shifts of shuttle ${id} are out of order`);
}

function shiftEnd({ shifts }: ShuttleAccount, time: number): number | undefined {
  if (shifts === undefined) return Infinity;
  const shift = shifts.find(({ from, until }) => from <= time && time < (until ?? Infinity));
  return shift && (shift.until ?? Infinity);
}

export function checkTakingOn(books: Books, rider: PassengerAccount, event: EventOf<'OriginInserted'>): void {
  const { shuttle, time, wheelchairs = 0, node } = event;
  const needed = rider.request.wheelchairs ?? 0;
  if (wheelchairs !== needed)
    throw mismatch('invariant', `the wheelchairs of passenger ${rider.id}`, wheelchairs, needed);
  if (books.vehicle(shuttle).withdrawn)
    throw impossible(`shuttle ${shuttle} takes on a passenger after it was withdrawn`);
  rider.shiftEnds = shiftEnd(books.vehicle(shuttle), time);
  if (rider.shiftEnds === undefined) throw impossible(`shuttle ${shuttle} takes on a passenger outside its shifts`);
  books.streets.checkStop(node);
}

export function checkWheelchairs({ id, wheelchairs, aboard }: ShuttleAccount): void {
  const taken = aboard.reduce((sum, { request }) => sum + (request.wheelchairs ?? 0), 0);
  if (taken > wheelchairs)
    throw impossible(`shuttle ${id} has ${taken} wheelchairs aboard and places for ${wheelchairs}`);
}

export function checkAlighting(books: Books, rider: PassengerAccount, event: EventOf<'PassengerAlighted'>): void {
  if (event.time > (rider.shiftEnds ?? Infinity)) {
    throw impossible(`passenger ${rider.id} alights after the shift of shuttle ${event.shuttle} has ended`);
  }
  if (!books.imported) books.streets.checkStop(event.node);
}

/** A shuttle with no plan drives only within a shift, or to where its next begins; and rebalances only by what it heard. */
export function checkIdleDrive({ settings }: Books, vehicle: ShuttleAccount, event: EventOf<'ShuttleDeparted'>): void {
  const { purpose, time, to, arrives } = event;
  if (vehicle.withdrawn && purpose !== 'plan')
    throw impossible(`shuttle ${vehicle.id} drives on after it was withdrawn`);
  if (purpose === 'depot') {
    if (shiftEnd(vehicle, time) === undefined && vehicle.shifts?.find(({ from }) => from > time)?.node === to) return;
    throw impossible(`shuttle ${vehicle.id} drives to a depot where its next shift does not begin`);
  }
  if (purpose !== 'plan' && arrives > (shiftEnd(vehicle, time) ?? -1)) {
    throw impossible(`shuttle ${vehicle.id} drives outside its shifts`);
  }
  if (purpose === 'rebalance' && !(settings.fleet.idle === 'rebalance' && vehicle.heard.includes(to))) {
    throw impossible(`shuttle ${vehicle.id} rebalances to a place from which it has heard no hail`);
  }
}

export function hearHail(books: Books, { passenger, shuttles }: EventOf<'HailHeard'>): void {
  const { origin } = books.unserved(passenger).request;
  for (const id of shuttles) {
    const { heard, drive, node } = books.vehicle(id);
    if (drive === null && books.streets.metresByAir(node, origin) > books.settings.policy.hailRadius + 0.001) {
      throw impossible(`shuttle ${id} is out of range of the hail of passenger ${passenger}`);
    }
    if (heard.push(origin) > HAILS_REMEMBERED) heard.shift();
  }
}

export function checkMeetingPoints({ streets, settings }: Books, request: EventOf<'RideRequested'>): void {
  if (request.meetingPoints === undefined) return;
  const limit = request.maxWalk ?? (request.wheelchairs ? 0 : (settings.policy.maxWalk ?? 0));
  const ends = [
    [request.origin, request.meetingPoints.pickups, streets.metresTo(request, request.origin)],
    [request.destination, request.meetingPoints.dropoffs, 0],
  ] as const;
  for (const [start, walks, toStreet] of ends) {
    for (const walk of walks) {
      streets.checkFootpath(start, walk);
      if (walk.metres > 0 && toStreet + walk.metres > limit + 0.001) {
        throw impossible(`passenger ${request.passenger} is given a walk beyond their limit of ${limit} m`);
      }
    }
  }
}

const isAmong = (walks: readonly Walk[] | undefined, { node, metres, edges }: Walk): boolean =>
  walks?.some((walk) => walk.node === node && walk.metres === metres && String(walk.edges) === String(edges)) ?? false;

function checkTime(what: string, stated: number, workedOut: number): void {
  if (Math.abs(stated - workedOut) > 0.003) throw mismatch('invariant', what, stated, thousandths(workedOut) / 1000);
}

/** From here on the other checks see only the ride between the two walks. */
export function agreeOnMeeting(books: Books, event: EventOf<'MeetingPointsAgreed'>): void {
  const { passenger: id, pickup, dropoff, directMetres, directSeconds } = event;
  const rider = books.unserved(id);
  const { meetingPoints, ...request } = rider.request;
  books.vehicle(event.shuttle);
  if (!isAmong(meetingPoints?.pickups, pickup) || !isAmong(meetingPoints?.dropoffs, dropoff)) {
    throw impossible(`passenger ${id} is to walk to a place that is not among their meeting points`);
  }
  const { walkSpeed = DEFAULT_WALK_SPEED } = books.settings.policy;
  const walked = books.streets.metresTo(request, request.origin) + pickup.metres;
  const setsOff = pickup.metres === 0 ? request.appears : Math.max(event.time, request.appears);
  checkTime(`when passenger ${id} sets off`, event.setsOff, setsOff);
  rider.walked = thousandths(walked) / 1000;
  const walking = pickup.metres === 0 ? 0 : rider.walked / walkSpeed;
  checkTime(`when passenger ${id} reaches the pickup`, event.reachesPickup, setsOff + walking);
  checkTime(`the time of the walk of passenger ${id} after their ride`, event.secondsAfter, dropoff.metres / walkSpeed);

  const solo = priceOf(thousandths(directMetres), books.settings.tariff.costPerKm);
  const mayRideFromDoor = meetingPoints?.pickups[0]?.metres === 0 && meetingPoints.dropoffs[0]?.metres === 0;
  rider.request = {
    ...request,
    ...{ origin: pickup.node, destination: dropoff.node, appears: event.reachesPickup, directMetres, directSeconds },
    arriveBy: request.arriveBy === null ? null : thousandths(request.arriveBy - event.secondsAfter) / 1000,
    soloMicros: Math.min(solo, mayRideFromDoor ? request.soloMicros : Infinity),
  } as PassengerAccount['request'];
}

/** The way to the pickup: as agreed, or else the straight line to it. */
export function checkWalk(
  { streets }: Books,
  { request, walked }: PassengerAccount,
  node: number,
  metres: number,
): void {
  streets.checkNode(node);
  const due = walked ?? streets.metresTo(request, node);
  if (Math.abs(due - metres) > 0.0011)
    throw mismatch('invariant', 'the walk in metres', metres, thousandths(due) / 1000);
}
