// A shuttle's answer with all its reasons. Nothing here is pruned or quick: it is asked for one decision at a time.
import { isLeft } from 'fp-ts/lib/Either.js';
import type { Command, Rules } from '../decide/decision.js';
import { decideFacts } from '../decide/decide.js';
import { describeRejection } from '../decide/rejection.js';
import type { RideRequest } from '../demand.js';
import type { ShuttleFact } from '../events/event.js';
import type { Figures } from '../events/format-2.js';
import { meetingsFor, type Meeting } from '../plan/meeting-points.js';
import { withRide, type Placement } from '../plan/placement.js';
import { fareOf, pricePlan } from '../plan/pricing.js';
import { fullPromises, pickupPromise } from '../plan/promises.js';
import type { Situation } from '../plan/situation.js';
import { pickupTime, timetable } from '../plan/timetable.js';
import { tryRide, tryRideUnder } from '../plan/trial.js';
import { newRider } from '../state/shuttle-reducer.js';
import { comingShift, isOffShift, riderAmong, type Rider, type Shuttle } from '../state/shuttle.js';
import { metres, seconds, type PassengerId } from '../units.js';
import { fair } from './fair/fair.js';
import { offerOf } from './offering.js';
import type { PaperCheck } from './paper/filters.js';
import { paper, paperVerdicts } from './paper/paper.js';
import type { Offer, Policy } from './policy.js';

/** Why a shuttle does not take somebody. For a broken promise, `passenger` is whom it was made to. */
export interface Objection {
  readonly reason: string;
  readonly passenger?: PassengerId;
  readonly figures: Figures;
}

export interface ExplainedOffer {
  readonly offer: Offer;
  readonly pickupAt: number;
  readonly fareMicros: number;
  /** The parts of its score. */
  readonly figures: Figures;
  /** The soonest pickup that the shuttle could have made, if a promise stood in its way. */
  readonly sooner?: Objection & { readonly pickupAt: number };
}

/** By how much a plan goes past a limit, in the unit of that limit. */
interface Excess extends Objection {
  readonly over: number;
}

const placementsIn = ({ stops }: Shuttle): Placement[] =>
  Array.from({ length: stops.length + 1 }, (_, pickup) =>
    Array.from({ length: stops.length + 1 - pickup }, (_, later) => ({ pickup, dropoff: pickup + later })),
  ).flat();

/** Measures a plan against each of its limits. Whether one is broken is for the trial to say. */
function excessesOf(situation: Situation, ride: RideRequest, placement: Placement): Excess[] {
  const { shuttle, settings, now } = situation;
  const promises = fullPromises(ride, settings, ride.soloMicros);
  const riders = [...shuttle.riders, { ...newRider({ ...ride, walkMetres: metres(0) }, ride.arriveBy), promises }];
  const stops = withRide(situation, ride, placement);
  const times = timetable(situation, stops);
  const legs = pricePlan(situation, stops, riders);
  const excesses: Excess[] = [];

  function measure(reason: string, who: Rider | null, name: string, value: number, limit?: number | null): void {
    if (limit == null) return;
    const unit = /Seconds|Micros/.exec(name)?.[0] ?? '';
    const over = seconds(value - limit);
    const figures = { [name]: value, [`limit${unit}`]: limit, [`over${unit}`]: over };
    excesses.push({ reason, ...(who && { passenger: who.id }), figures, over });
  }

  let aboard = riders.filter(({ boardedAt }) => boardedAt !== null);
  for (const [index, { alighting, boarding }] of stops.entries()) {
    const time = times[index] ?? now;
    for (const rider of alighting.map((id) => riderAmong(riders, id))) {
      const { longestRide, arriveBy, quoteMicros } = rider.promises ?? {};
      const boards = rider.boardedAt ?? pickupTime(rider.id, stops, times);
      measure('detour', rider, 'rideSeconds', seconds(time - boards), longestRide);
      measure('deadline', rider, 'arrivalSeconds', time, arriveBy);
      const quote = quoteMicros == null ? null : Math.max(quoteMicros, rider.fareMicros ?? 0);
      measure('fare', rider, 'fareMicros', fareOf(rider, legs), quote);
    }
    const joining = boarding.map((id) => riderAmong(riders, id));
    for (const rider of joining) measure('wait', rider, 'pickupSeconds', time, rider.promises?.pickupBefore);
    aboard = [...aboard.filter(({ id }) => !alighting.includes(id)), ...joining];
    const total = (of: (rider: Rider) => number): number => aboard.reduce((sum, rider) => sum + of(rider), 0);
    measure(
      'seats',
      null,
      'seats',
      total(({ party }) => party),
      shuttle.seats,
    );
    measure(
      'wheelchair',
      null,
      'wheelchairs',
      total(({ wheelchairs = 0 }) => wheelchairs),
      shuttle.wheelchairs ?? 0,
    );
  }
  measure('shift', null, 'finishSeconds', times.at(-1) ?? now, comingShift(shuttle, now)?.until);
  // A pickup must come before its limit, and all else may reach it.
  return excesses.filter(({ reason, over }) => over > 0 || (over === 0 && reason === 'wait'));
}

const least = <Item>(items: readonly Item[], size: (item: Item) => number): Item | undefined =>
  items.reduce<Item | undefined>(
    (best, item) => (best === undefined || size(item) < size(best) ? item : best),
    undefined,
  );

/** Of the placements that break this promise, the one that breaks the fewest others, and this by the least. */
function closestMiss(situation: Situation, ride: RideRequest, placements: Placement[], reason: string): Objection {
  const misses = placements.flatMap((placement) => {
    const excesses = excessesOf(situation, ride, placement);
    const worst = least(
      excesses.filter((excess) => excess.reason === reason),
      ({ over }) => -over,
    );
    return worst ? { worst, broken: new Set(excesses.map((excess) => excess.reason)).size } : [];
  });
  const fewest = Math.min(...misses.map(({ broken }) => broken));
  const closest = least(
    misses.filter(({ broken }) => broken === fewest),
    ({ worst }) => worst.over,
  )?.worst;
  return {
    reason,
    ...(closest?.passenger !== undefined && { passenger: closest.passenger }),
    figures: closest?.figures ?? {},
  };
}

function soonerPickup(situation: Situation, ride: RideRequest, offered: number): ExplainedOffer['sooner'] {
  const timed = placementsIn(situation.shuttle).map((placement) => {
    const stops = withRide(situation, ride, placement);
    const pickupAt = pickupTime(ride.passenger, stops, timetable(situation, stops));
    return { placement, pickupAt, broken: tryRide(situation, ride, placement).broken };
  });
  const pickupAt = Math.min(...timed.map((one) => one.pickupAt));
  const soonest = timed.filter((one) => one.pickupAt === pickupAt);
  if (pickupAt >= offered || soonest.some(({ broken }) => broken === null)) return undefined;
  const kinds = ({ placement }: { placement: Placement }): number => excessesOf(situation, ride, placement).length;
  const placements = soonest.map(({ placement }) => placement);
  return { pickupAt, ...closestMiss(situation, ride, placements, least(soonest, kinds)?.broken ?? '') };
}

/** The rule of `fair` as it is defined: every pair of meeting points, at every two places in the plan. */
function bestOfAll(situation: Situation, request: RideRequest): ExplainedOffer | undefined {
  const { waitWeight } = situation.settings.policy;
  const meetings: readonly (Meeting | undefined)[] = request.meetingPoints
    ? meetingsFor(situation, request)
    : [undefined];
  const offers = meetings.flatMap((meeting) =>
    placementsIn(situation.shuttle).flatMap((placement) => {
      const ride = meeting?.ride ?? request;
      const trial = tryRide(situation, ride, placement);
      if (trial.broken !== null) return [];
      const score = metres(metres(trial.addedMetres + waitWeight * trial.addedWait) + (meeting?.cost ?? 0));
      return { meeting, ride, placement, trial, score };
    }),
  );
  const best = least(offers, ({ score }) => score);
  if (best === undefined) return undefined;
  const { meeting, ride, placement, trial, score } = best;
  const { pickupAt, fareMicros, addedMetres, addedWait: addedWaitSeconds } = trial;
  const walks = meeting && {
    walkMetres: meeting.metresBefore,
    walkAfterMetres: meeting.dropoff.metres,
    walkCostMetres: meeting.cost,
  };
  const figures = { addedMetres, addedWaitSeconds, ...walks };
  const sooner = soonerPickup(situation, ride, pickupAt);
  return {
    offer: { ...placement, score, figures, ...(meeting && { meeting: meeting.choice }) },
    pickupAt,
    fareMicros,
    figures: { ...figures, waitCostMetres: metres(waitWeight * addedWaitSeconds) },
    ...(sooner && { sooner }),
  };
}

/** Where the shuttle's hours or its build rule a passenger out, whatever the policy. */
export function unfitFor(
  { shuttle, now }: Pick<Situation, 'shuttle' | 'now'>,
  { wheelchairs = 0 }: RideRequest,
): Objection | undefined {
  const starts = comingShift(shuttle, now)?.from;
  const limit = shuttle.wheelchairs ?? 0;
  if (isOffShift(shuttle, now))
    return { reason: 'shift', figures: starts === undefined ? {} : { startSeconds: starts } };
  if (wheelchairs <= limit) return undefined;
  return { reason: 'wheelchair', figures: { wheelchairs, limit, over: wheelchairs - limit } };
}

/** A shuttle's answer to a hail, whatever the others offer. */
export function explainAnswer(policy: Policy, situation: Situation, request: RideRequest): ExplainedOffer | Objection {
  const unfit = unfitFor(situation, request);
  if (unfit) return unfit;
  const best = policy === fair ? bestOfAll(situation, request) : undefined;
  if (best) return best;
  const answer = offerOf(policy, situation, request, Infinity) ?? { refuse: 'no_offer' };
  const meetings = request.meetingPoints ? meetingsFor(situation, request) : [];
  if ('refuse' in answer) {
    const ride = request.meetingPoints ? meetings[0]?.ride : request;
    if (policy !== fair || ride === undefined) return { reason: answer.refuse, figures: answer.figures ?? {} };
    return closestMiss(situation, ride, placementsIn(situation.shuttle), answer.refuse);
  }
  const isAgreed = ({ choice }: Meeting): boolean =>
    choice.pickup === answer.meeting?.pickup && choice.dropoff === answer.meeting.dropoff;
  const ride = meetings.find(isAgreed)?.ride ?? request;
  const fits = answer.pickup <= answer.dropoff && answer.dropoff <= situation.shuttle.stops.length;
  const trial = fits ? tryRideUnder(pickupPromise(ride), situation, ride, answer) : undefined;
  if (trial?.broken !== null) return { reason: 'unsound_offer', figures: { score: answer.score } };
  return { offer: answer, pickupAt: trial.pickupAt, fareMicros: trial.fareMicros, figures: answer.figures ?? {} };
}

/** What a shuttle makes of those in sight and, under `paper`, the checks that one of them went through. */
export function explainLook(
  rules: Rules,
  shuttle: Shuttle,
  command: Command,
  passenger: PassengerId,
): { facts: ShuttleFact[]; checks: Omit<PaperCheck, 'lasting'>[] } {
  let checks: Omit<PaperCheck, 'lasting'>[] = [];
  const look: Policy['look'] = (situation, asked) => {
    // The policy is asked again when someone does not fit a shift or a wheelchair place.
    if (asked.some((request) => request.passenger === passenger)) checks = [];
    return paperVerdicts(situation, asked, (checked, { check, algorithm, passed, figures }) => {
      // An empty shuttle counts its seats twice, and the later count is the one that matters.
      if (checked === passenger)
        checks = [...checks.filter((made) => made.check !== check), { check, algorithm, passed, figures }];
    });
  };
  const decided = decideFacts(
    rules.policy === paper ? { ...rules, policy: { ...paper, look } } : rules,
    shuttle,
    command,
  );
  if (isLeft(decided)) throw new Error(describeRejection(decided.left));
  return { facts: decided.right, checks };
}
