import { left } from 'fp-ts/lib/Either.js';
import type { RideRequest } from '../demand.js';
import { meetingAt, type Meeting } from '../plan/meeting-points.js';
import { pickupApproachIn } from '../plan/placement.js';
import { brokenOnTheWay, fullPromises, pickupPromise } from '../plan/promises.js';
import { timetable } from '../plan/timetable.js';
import { tryRideUnder } from '../plan/trial.js';
import type { Offer } from '../policies/policy.js';
import type { Stop } from '../state/shuttle.js';
import type { PassengerId } from '../units.js';
import type { Decision } from './decision.js';
import { turnTowardsNextStop } from './driving.js';
import { done, type CarriedOut } from './rejection.js';
import { insertDestination, insertOrigin, isInPlan, updateCosts } from './replanning.js';
import { board } from './stopping.js';

function agreeOn(decision: Decision, { pickup, dropoff, setsOff, secondsAfter, ride }: Meeting): void {
  if (pickup.metres + dropoff.metres === 0) return;
  decision.record({
    type: 'MeetingPointsAgreed',
    shuttle: decision.shuttle.id,
    passenger: ride.passenger,
    pickup,
    dropoff,
    setsOff,
    reachesPickup: ride.appears,
    secondsAfter,
    directMetres: ride.directMetres,
    directSeconds: ride.directSeconds,
  });
}

/** Puts an accepted offer into the plan, after checking it again. The price told now is the quote. */
export function book(decision: Decision, wanted: RideRequest, offer: Offer): CarriedOut {
  const { shuttle, policy, settings } = decision;
  const { passenger } = wanted;
  const meeting = offer.meeting && meetingAt(decision, wanted, offer.meeting);
  if (wanted.meetingPoints && !meeting) return left({ kind: 'no_such_meeting', passenger });
  const request = meeting?.ride ?? wanted;
  if (shuttle.riders.some((rider) => rider.id === passenger)) return left({ kind: 'booked_twice', passenger });
  if (!isInPlan(offer, shuttle.stops.length)) return left({ kind: 'offer_outside_plan', passenger });
  const limits = policy.promises ? fullPromises(request, settings, request.soloMicros) : pickupPromise(request);
  const trial = tryRideUnder(limits, decision.situation, request, offer);
  if (trial.broken !== null) return left({ kind: 'offer_breaks_promise', passenger, promise: trial.broken });

  if (meeting) agreeOn(decision, meeting);
  const approach = pickupApproachIn(decision.situation, request, offer);
  const origin = insertOrigin(decision, request, approach, offer.pickup, 'hailed', meeting?.metresBefore);
  insertDestination(decision, request, origin, offer, { why: 'best_offer', figures: offer.figures ?? {} });
  updateCosts(decision, 'joining', [passenger]);
  const { pickupAt, fareMicros } = trial;
  const promises = policy.promises ? { ...limits, quoteMicros: fareMicros } : limits;
  decision.record({
    type: 'OfferAccepted',
    shuttle: shuttle.id,
    passenger,
    pickupAt,
    fareMicros,
    score: offer.score,
    promises,
  });
  if (origin.stop === null) board(decision, passenger);
  turnTowardsNextStop(decision);
  return done;
}

/**
 * The stops that nobody needs. An unused stop is still needed if a promise rests on it: without it
 * a rider may board sooner only to sit through a wait for a booking, or the shorter road may be the slower.
 */
function needlessStops(decision: Decision): Stop[] {
  const { stops, riders } = decision.shuttle;
  const canDoWithout = (dropped: readonly Stop[]): boolean => {
    const kept = stops.filter((stop) => !dropped.includes(stop));
    return brokenOnTheWay(kept, timetable(decision.situation, kept), riders, decision) === null;
  };
  const unused = stops.filter((stop) => stop.boarding.length + stop.alighting.length === 0);
  if (canDoWithout(unused)) return unused;
  return unused.reduce<Stop[]>(
    (dropped, stop) => (canDoWithout([...dropped, stop]) ? [...dropped, stop] : dropped),
    [],
  );
}

export function withdraw(decision: Decision, passenger: PassengerId): CarriedOut {
  const { id: shuttle, riders } = decision.shuttle;
  if (!riders.some((rider) => rider.id === passenger && rider.boardedAt === null))
    return left({ kind: 'no_booking', passenger });
  const causedBy = [passenger];
  decision.record({ type: 'BookingWithdrawn', shuttle, passenger });
  for (const stop of needlessStops(decision)) {
    decision.record({
      type: 'LegRepriced',
      shuttle,
      leg: stop.id,
      cause: 'cancellation',
      causedBy,
      before: stop.leg,
      after: null,
    });
    decision.record({ type: 'StopRemoved', shuttle, stop: stop.id, node: stop.node });
  }
  updateCosts(decision, 'cancellation', causedBy);
  turnTowardsNextStop(decision);
  return done;
}
