import type { EventOf, RunEvent, ShuttleFact } from '../events/event.js';
import { withOptionalFields, type RideRequest } from '../demand.js';
import { metres, micros, type PassengerId, type Seconds, type ShuttleId } from '../units.js';
import { hailsHeardBy, type Passenger, type RunState } from './run-state.js';
import { applyToShuttle, newShuttle } from './shuttle-reducer.js';
import { ImpossibleEvent } from './shuttle.js';

function passengerOf(state: RunState, id: PassengerId): Passenger {
  const passenger = state.passengers.get(id);
  if (passenger === undefined) throw new ImpossibleEvent(`passenger ${id} has no trip under way`);
  return passenger;
}

function endTrip(state: RunState, id: PassengerId, outcome: 'delivered' | 'gaveUp' | 'cancelled' | 'stranded'): void {
  if (!state.passengers.delete(id)) throw new ImpossibleEvent(`passenger ${id} has no trip under way`);
  state.totals[outcome] += 1;
}

const requestIn = (event: EventOf<'RideRequested'>): RideRequest =>
  withOptionalFields(
    {
      passenger: event.passenger,
      row: event.row,
      party: event.party,
      appears: event.appears,
      origin: event.origin,
      destination: event.destination,
      x: event.x,
      y: event.y,
      givesUp: event.givesUp,
      arriveBy: event.arriveBy,
      bookedAt: event.bookedAt,
      cancelsAt: event.cancelsAt,
      directMetres: event.directMetres,
      directSeconds: event.directSeconds,
      soloMicros: event.soloMicros,
      ...(event.meetingPoints && { meetingPoints: event.meetingPoints }),
    },
    event,
  );

function addPassenger(state: RunState, event: EventOf<'RideRequested'>): void {
  if (state.passengers.has(event.passenger))
    throw new ImpossibleEvent(`passenger ${event.passenger} already has a trip under way`);
  state.passengers.set(event.passenger, {
    request: requestIn(event),
    status: event.appears > event.time ? 'expected' : 'waiting',
    shuttle: null,
    fareMicros: null,
    hailedAt: null,
    lastRefusal: null,
  });
  state.totals.passengers += 1;
}

const HAILS_REMEMBERED = 32;

function hearHail(state: RunState, { passenger, shuttles, time }: EventOf<'HailHeard'>): void {
  const hail = { passenger, node: passengerOf(state, passenger).request.origin, time, won: false };
  for (const shuttle of shuttles) {
    if (!state.shuttles.has(shuttle)) throw new ImpossibleEvent(`shuttle ${shuttle} is not in the fleet`);
    const earlier = hailsHeardBy(state, shuttle)?.slice(1 - HAILS_REMEMBERED) ?? [];
    (state.heard ??= {})[`shuttle:${shuttle}`] = [...earlier, hail];
  }
}

function winHail(state: RunState, shuttle: ShuttleId, passenger: PassengerId): void {
  const heard = hailsHeardBy(state, shuttle);
  if (state.heard === undefined || heard === undefined) return;
  state.heard[`shuttle:${shuttle}`] = heard.map((hail) =>
    hail.passenger === passenger ? { ...hail, won: true } : hail,
  );
}

/** A shuttle's event changes that shuttle, and what the rest of the run knows of it. */
function applyShuttleFact(state: RunState, fact: ShuttleFact, time: Seconds): void {
  const shuttle = state.shuttles.get(fact.shuttle);
  if (shuttle === undefined) {
    if (fact.type !== 'ShuttleAdded') throw new ImpossibleEvent(`shuttle ${fact.shuttle} is not in the fleet`);
    state.shuttles.set(fact.shuttle, newShuttle(fact, time));
    return;
  }
  applyToShuttle(shuttle, fact, time);
  switch (fact.type) {
    case 'ShuttleArrived': {
      const total = shuttle.trip === null ? 'emptyMetres' : 'loadedMetres';
      state.totals[total] = metres(state.totals[total] + fact.metres);
      return;
    }
    case 'PassengerRefused':
      passengerOf(state, fact.passenger).lastRefusal = fact.reason;
      return;
    case 'OriginInserted':
      passengerOf(state, fact.passenger).shuttle = fact.shuttle;
      return;
    case 'BookingWithdrawn':
      passengerOf(state, fact.passenger).shuttle = null;
      return;
    case 'FaresQuoted':
      for (const quote of fact.quotes) passengerOf(state, quote.passenger).fareMicros = quote.fareMicros;
      return;
    case 'PassengerBoarded': {
      const passenger = passengerOf(state, fact.passenger);
      passenger.status = 'riding';
      passenger.shuttle = fact.shuttle;
      return;
    }
    case 'PassengerAlighted':
      state.totals.chargedMicros = micros(state.totals.chargedMicros + fact.chargedMicros);
      if (fact.lateSeconds > 0) state.totals.late += 1;
      return endTrip(state, fact.passenger, 'delivered');
    case 'OfferAccepted':
      return winHail(state, fact.shuttle, fact.passenger);
    case 'ShuttleAdded':
    case 'ShuttleWithdrawn':
    case 'ShuttleDeparted':
    case 'DriveShortened':
    case 'PassengerSeen':
    case 'DestinationInserted':
    case 'MeetingPointsAgreed':
    case 'StopRemoved':
    case 'LegRepriced':
    case 'LegCompleted':
      return;
    default:
      return fact satisfies never;
  }
}

/**
 * The reducer. It changes `state`, which is an immer draft or a private copy.
 * It never routes, prices or refuses. Throws ImpossibleEvent where the event cannot follow the state.
 */
export function applyEvent(state: RunState, event: RunEvent): void {
  const time = event.time;
  state.seq = event.seq;
  state.step = event.step;
  state.time = time;
  switch (event.type) {
    case 'RunStarted':
    case 'RunForked':
      state.settings = event.settings;
      return;
    case 'RunFinished':
      state.finished = true;
      return;
    case 'RideRequested':
      return addPassenger(state, event);
    case 'PassengerAppeared':
      passengerOf(state, event.passenger).status = 'waiting';
      return;
    case 'RequestRejected':
      state.totals.passengers += 1;
      state.totals.unroutable += 1;
      return;
    case 'HailUnanswered': {
      const passenger = passengerOf(state, event.passenger);
      passenger.hailedAt = time;
      passenger.lastRefusal = event.refusals[0]?.reason ?? 'out_of_range';
      return;
    }
    case 'RideStarted': {
      const passenger = passengerOf(state, event.passenger);
      passenger.status = 'riding';
      passenger.ride = { departs: time, arrives: event.arrives, edges: event.edges };
      return;
    }
    case 'RideEnded':
      state.totals.chargedMicros = micros(state.totals.chargedMicros + event.chargedMicros);
      return endTrip(state, event.passenger, 'delivered');
    case 'HailHeard':
      return hearHail(state, event);
    case 'PassengerGaveUp':
      return endTrip(state, event.passenger, 'gaveUp');
    case 'PassengerCancelled':
      return endTrip(state, event.passenger, 'cancelled');
    case 'PassengerStranded':
      return endTrip(state, event.passenger, 'stranded');
    default:
      return applyShuttleFact(state, event, time);
  }
}
