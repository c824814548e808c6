import type { RideRequest } from '../demand.js';
import { meetingsFor, type Meeting } from '../plan/meeting-points.js';
import { pickupPromise } from '../plan/promises.js';
import type { Situation } from '../plan/situation.js';
import { tryRideUnder } from '../plan/trial.js';
import { hasShortcuts } from '../roads.js';
import { isOffShift } from '../state/shuttle.js';
import { metres } from '../units.js';
import { fair } from './fair/fair.js';
import type { Offer, Policy, Refusal } from './policy.js';

type Answer = Offer | Refusal | null;

/** Scores are sums of rounded parts; this keeps a limit from excluding a tie. */
const ROUNDING = 0.002;

/** A policy need not know of shifts and wheelchairs, so an offer that overlooks them is a refusal, and no fault. */
function answerOf(policy: Policy, situation: Situation, request: RideRequest, scoreToBeat: number): Answer {
  const answer = policy.offer?.(situation, request, scoreToBeat) ?? null;
  const { shifts, stops } = situation.shuttle;
  if (answer === null || 'refuse' in answer || policy === fair || !(shifts || request.wheelchairs)) return answer;
  if (answer.pickup > answer.dropoff || answer.dropoff > stops.length) return answer;
  const { broken } = tryRideUnder(pickupPromise(request), situation, request, answer);
  return broken === 'shift' || broken === 'wheelchair' ? { refuse: broken } : answer;
}

function withWalks(offer: Offer, { choice, metresBefore, dropoff, cost }: Meeting, score: number): Offer {
  const figures = { ...offer.figures, walkMetres: metresBefore, walkAfterMetres: dropoff.metres, walkCostMetres: cost };
  return { pickup: offer.pickup, dropoff: offer.dropoff, score, figures, meeting: choice };
}

/** The best over all meeting points. With no offer, the reason is that of the least walking. */
function bestMeeting(policy: Policy, situation: Situation, meetings: readonly Meeting[], scoreToBeat: number): Answer {
  let best: Offer | null = null;
  let refusal: Refusal | null = null;
  for (const meeting of meetings) {
    const limit: number = (best?.score ?? scoreToBeat) - meeting.cost + ROUNDING;
    if (limit < 0 && !hasShortcuts(situation.roads)) break;
    const answer = answerOf(policy, situation, meeting.ride, limit);
    if (answer === null) continue;
    if ('refuse' in answer) refusal ??= answer;
    else if (metres(answer.score + meeting.cost) < (best?.score ?? Infinity))
      best = withWalks(answer, meeting, metres(answer.score + meeting.cost));
  }
  return best ?? refusal;
}

/** A shuttle's answer to a hail. Whoever wants one calls this, and not `policy.offer` itself. */
export function offerOf(policy: Policy, situation: Situation, request: RideRequest, scoreToBeat: number): Answer {
  const { shuttle, now, settings } = situation;
  if (isOffShift(shuttle, now)) return { refuse: 'shift' };
  if ((request.wheelchairs ?? 0) > (shuttle.wheelchairs ?? 0)) return { refuse: 'wheelchair' };
  if (request.meetingPoints === undefined) return answerOf(policy, situation, request, scoreToBeat);

  const meetings = meetingsFor(situation, request);
  const [nearest] = meetings;
  if (nearest === undefined) return { refuse: 'deadline' };
  if (choosesMeetingPoints(settings)) return bestMeeting(policy, situation, meetings, scoreToBeat);
  const answer = answerOf(policy, situation, nearest.ride, scoreToBeat);
  return answer === null || 'refuse' in answer ? answer : { ...answer, meeting: nearest.choice };
}

/** Only the scores of `fair` are known to be metres, against which a walk can be weighed. Others get the nearest stops. */
export const choosesMeetingPoints = ({ policy }: Situation['settings']): boolean =>
  policy.name === fair.name && policy.sha256 === null;
