import * as t from 'io-ts';
import { Figures } from '../events/format-2.js';
import type { Situation } from '../plan/situation.js';
import { copyShuttle } from '../state/shuttle.js';
import { Count, Finite, PassengerId } from '../units.js';
import type { Offer, Policy, Refusal, Verdict } from './policy.js';

const RefusalShape = t.intersection([
  t.type({ refuse: t.string }),
  t.partial({ figures: Figures, lasting: t.boolean }),
]);
const LiftShape = t.intersection([t.type({ dropoff: Count }), t.partial({ why: t.string, figures: Figures })]);
const OfferShape = t.intersection([
  t.type({ pickup: Count, dropoff: Count, score: Finite }),
  t.partial({ figures: Figures }),
]);
const WhoShape = t.type({ passenger: PassengerId });

/** `refuse` tells the kinds of answer apart, here as in the core. */
const isRefusalOr = (shape: t.Mixed, answer: unknown): boolean =>
  t.UnknownRecord.is(answer) && ('refuse' in answer ? RefusalShape : shape).is(answer);

const isVerdicts = (answer: unknown): answer is Verdict[] =>
  Array.isArray(answer) && answer.every((verdict) => WhoShape.is(verdict) && isRefusalOr(LiftShape, verdict));

const isAnswer = (answer: unknown): answer is Offer | Refusal | null =>
  answer === null || isRefusalOr(OfferShape, answer);

const ownCopy = (situation: Situation): Situation => ({
  ...situation,
  shuttle: copyShuttle(situation.shuttle),
  position: { ...situation.position },
});

/** Wraps a policy that the compiler has not seen: it works on copies, and its answers are checked for shape. */
export function guardPolicy(policy: Policy): Policy {
  const malformed = (method: string, answer: unknown, wanted: string): Error =>
    new Error(
      `Policy ${policy.name}: ${method}() answered ${JSON.stringify(answer)?.slice(0, 200)}.\nIt must answer ${wanted}.`,
    );

  const look: Policy['look'] = (situation, passengers) => {
    const answer: unknown = policy.look?.(
      ownCopy(situation),
      passengers.map((passenger) => ({ ...passenger })),
    );
    if (isVerdicts(answer)) return answer;
    throw malformed('look', answer, 'a list of { passenger, dropoff } or { passenger, refuse }, with finite figures');
  };
  const offer: Policy['offer'] = (situation, passenger, scoreToBeat) => {
    const answer: unknown = policy.offer?.(ownCopy(situation), { ...passenger }, scoreToBeat);
    if (isAnswer(answer)) return answer;
    throw malformed('offer', answer, '{ pickup, dropoff, score }, { refuse } or null, with finite numbers');
  };
  return {
    name: policy.name,
    promises: policy.promises === true,
    ...(policy.look && { look }),
    ...(policy.offer && { offer }),
  };
}
