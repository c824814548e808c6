import { flatMap, isLeft, left, right, type Either } from 'fp-ts/lib/Either.js';
import type { FactOf } from '../events/event.js';
import type { RideRequest } from '../demand.js';
import { breaksAQuote, brokenOnTheWay, type BrokenPromise } from '../plan/promises.js';
import { aerialMetres } from '../plan/situation.js';
import { timetable } from '../plan/timetable.js';
import type { Lift, Verdict } from '../policies/policy.js';
import { isOffShift, seatsTaken, type Shuttle } from '../state/shuttle.js';
import { Decision } from './decision.js';
import { arriveIfThere, turnTowardsNextStop } from './driving.js';
import { done, type CarriedOut, type RejectionReason } from './rejection.js';
import { insertDestination, insertOrigin, isInPlan, updateCosts } from './replanning.js';
import { board, serveStops } from './stopping.js';

interface Taken {
  readonly request: RideRequest;
  readonly lift: Lift;
}

/** Those worth a look. A full shuttle looks at nobody. */
export function worthALook(shuttle: Shuttle, inSight: readonly RideRequest[]): readonly RideRequest[] {
  if (shuttle.trip === null) return inSight;
  const { turnedAway } = shuttle.trip;
  return seatsTaken(shuttle) >= shuttle.seats ? [] : inSight.filter(({ passenger }) => !turnedAway.includes(passenger));
}

/** Records the refusals and returns those taken. */
function hearVerdicts(
  decision: Decision,
  seen: readonly RideRequest[],
  verdicts: readonly Verdict[],
): Either<RejectionReason, Taken[]> {
  const unjudged = new Map(seen.map((request) => [request.passenger, request]));
  const taken: Taken[] = [];
  for (const verdict of verdicts) {
    const { passenger } = verdict;
    const request = unjudged.get(passenger);
    if (request === undefined) return left({ kind: 'not_one_verdict_each' });
    unjudged.delete(passenger);
    if ('refuse' in verdict) {
      const { refuse: reason, figures = {}, lasting = false } = verdict;
      decision.record({
        type: 'PassengerRefused',
        shuttle: decision.shuttle.id,
        passenger,
        node: decision.position.node,
        reason,
        figures,
        lasting,
      });
    } else taken.push({ request, lift: verdict });
  }
  return unjudged.size === 0 ? right(taken) : left({ kind: 'not_one_verdict_each' });
}

function brokenInvariant(decision: Decision): BrokenPromise | null {
  const { stops, riders, seats, shifts } = decision.shuttle;
  if (seatsTaken(decision.shuttle) > seats) return 'seats';
  if (!shifts && riders.every((rider) => rider.promises === null && !rider.wheelchairs)) return null;
  return brokenOnTheWay(stops, timetable(decision.situation, stops), riders, decision);
}

function takeAboard(decision: Decision, taken: readonly Taken[]): CarriedOut {
  const { shuttle, position } = decision;
  const origins: FactOf<'OriginInserted'>[] = [];
  for (const { request, lift } of taken) {
    const { passenger } = request;
    // A policy counts stops without the one that its first passenger adds here.
    const placement = { pickup: 0, dropoff: lift.dropoff + (origins[0]?.newStop ? 1 : 0) };
    if (!isInPlan(placement, shuttle.stops.length)) return left({ kind: 'lift_outside_plan', passenger });
    if (request.destination === position.node) return left({ kind: 'lift_at_destination', passenger });
    const origin = insertOrigin(decision, request, position, 0, 'seen');
    insertDestination(decision, request, origin, placement, { why: lift.why ?? 'policy', figures: lift.figures ?? {} });
    origins.push(origin);
  }
  const promised = shuttle.riders.filter((rider) => rider.promises !== null).map((rider) => ({ ...rider }));
  updateCosts(
    decision,
    'joining',
    origins.map((origin) => origin.passenger),
  );
  const legs = promised.length === 0 ? [] : shuttle.stops.flatMap((stop) => stop.leg ?? []);
  if (breaksAQuote(legs, promised)) return left({ kind: 'lift_breaks_promise', promise: 'fare' });

  turnTowardsNextStop(decision);
  arriveIfThere(decision);
  for (const origin of origins) if (origin.stop === null) board(decision, origin.passenger);
  serveStops(decision);
  const broken = brokenInvariant(decision);
  return broken === null ? done : left({ kind: 'lift_breaks_promise', promise: broken });
}

/** The refusal of the first passenger taken for whom there is no wheelchair place, or no time left in the shift. */
function firstBeyondLimits(
  decision: Decision,
  asked: readonly RideRequest[],
  verdicts: readonly Verdict[],
): Verdict | undefined {
  const taken = verdicts.flatMap((lift) => {
    const request = asked.find(({ passenger }) => passenger === lift.passenger);
    return request === undefined || 'refuse' in lift ? [] : { request, lift };
  });
  for (const [index, { lift }] of taken.entries()) {
    const tried = takeAboard(new Decision(decision, decision.shuttle, decision.now), taken.slice(0, index + 1));
    const broken = isLeft(tried) && tried.left.kind === 'lift_breaks_promise' ? tried.left.promise : undefined;
    if (broken === 'shift' || broken === 'wheelchair') return { passenger: lift.passenger, refuse: broken };
  }
  return undefined;
}

/** A policy need not know of shifts and wheelchairs: whoever does not fit is refused, and it is asked again without them. */
function verdictsOn(decision: Decision, asked: readonly RideRequest[]): readonly Verdict[] {
  const verdicts = asked.length === 0 ? [] : (decision.policy.look?.(decision.situation, asked) ?? []);
  const hasLimits = decision.shuttle.shifts !== undefined || asked.some(({ wheelchairs }) => wheelchairs);
  const refusal = hasLimits ? firstBeyondLimits(decision, asked, verdicts) : undefined;
  if (refusal === undefined) return verdicts;
  return [
    refusal,
    ...verdictsOn(
      decision,
      asked.filter(({ passenger }) => passenger !== refusal.passenger),
    ),
  ];
}

/** Shows the policy who is in sight. Those it takes board here, at once. */
export function look(decision: Decision, inSight: readonly RideRequest[]): CarriedOut {
  const { shuttle, policy, roads, position } = decision;
  const seen = worthALook(shuttle, inSight);
  if (policy.look === undefined || seen.length === 0 || isOffShift(shuttle, decision.now)) return done;
  const { node } = position;
  for (const { passenger, x, y } of seen) {
    decision.record({
      type: 'PassengerSeen',
      shuttle: shuttle.id,
      passenger,
      node,
      walkMetres: aerialMetres(roads, x, y, node),
    });
  }
  const heard = hearVerdicts(decision, seen, verdictsOn(decision, seen));
  return flatMap(heard, (taken) => (taken.length === 0 ? done : takeAboard(decision, taken)));
}
