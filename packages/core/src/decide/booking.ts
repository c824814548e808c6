import type { RideRequest } from '../events/passenger-facts.js';
import { fullPromises, pickupPromise } from '../plan/promises.js';
import { tryRideUnder } from '../plan/trial.js';
import type { Offer } from '../policies/policy.js';
import type { Rejection } from './command.js';
import type { Decision } from './decision.js';
import { turnTowardsNextStop } from './driving.js';
import { insertDestination, insertOrigin, isInPlan } from './inserting.js';
import { updateCosts } from './repricing.js';
import { board } from './stopping.js';

/** Puts an accepted offer into the plan, after checking it again. The price told now is the quote. */
export function book(decision: Decision, request: RideRequest, offer: Offer): Rejection | null {
  const { shuttle, policy, settings } = decision;
  const { passenger } = request;
  if (shuttle.riders.some((rider) => rider.id === passenger)) return `booked ${passenger} twice`;
  if (!isInPlan(offer, shuttle.stops.length))
    return `put the stops of ${passenger} outside the plan, or in the wrong order`;
  const limits = policy.promises ? fullPromises(request, settings, request.soloMicros) : pickupPromise(request);
  const trial = tryRideUnder(limits, decision.situation, request, offer);
  if (trial.broken !== null) return `made ${passenger} an offer that would break a promise: ${trial.broken}`;

  const origin = insertOrigin(decision, request, request.origin, offer.pickup, 'hailed');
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
  return null;
}
