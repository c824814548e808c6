import * as t from 'io-ts';
import { copyOf, frozenCopyOf, frozenView } from '../copies.js';
import { Figures } from '../events/format-2.js';
import type { Situation } from '../plan/situation.js';
import type { Roads } from '../roads.js';
import type { Settings } from '../settings.js';
import { Count, Finite, PassengerId } from '../units.js';
import { builtInPolicies } from './built-in.js';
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

/** Wraps a policy that the compiler has not seen: its answers are checked for shape. */
export function guardPolicy(policy: Policy): Policy {
  const malformed = (method: string, answer: unknown, wanted: string): Error =>
    new Error(
      `Policy ${policy.name}: ${method}() answered ${JSON.stringify(answer)?.slice(0, 200)}.\nIt must answer ${wanted}.`,
    );

  const look: Policy['look'] = (situation, passengers) => {
    const answer: unknown = policy.look?.(situation, passengers);
    if (isVerdicts(answer)) return answer;
    throw malformed('look', answer, 'a list of { passenger, dropoff } or { passenger, refuse }, with finite figures');
  };
  const offer: Policy['offer'] = (situation, passenger, scoreToBeat) => {
    const answer: unknown = policy.offer?.(situation, passenger, scoreToBeat);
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

/** Remembers what `make` gives for each object. */
function perObject<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new WeakMap<Key, Value>();
  return (key) => made.get(key) ?? (made.set(key, make(key)).get(key) as Value);
}

const isolated = new WeakSet<Policy>();

/**
 * Wraps a user's policy, so that it shares nothing with a run: it is shown copies, and its answers are copied.
 * The roads and `policy.options` may be large, so they are frozen instead.
 */
export function isolatePolicy(given: Policy): Policy {
  if (isolated.has(given) || builtInPolicies.get(given.name) === given) return given;
  const { name, promises, look, offer } = frozenView(given);
  const viewOf = perObject((roads: Roads) =>
    Object.freeze({ ...frozenView(roads), path: (...ends: Parameters<Roads['path']>) => roads.path(...ends).slice() }),
  );
  const optionsOf = perObject(frozenCopyOf<Settings['policy']['options']>);

  function shown({ roads, settings, ...rest }: Situation): Situation {
    const own = copyOf({ ...settings, policy: { ...settings.policy, options: {} } });
    own.policy.options = optionsOf(settings.policy.options);
    return { ...copyOf(rest), roads: viewOf(roads), settings: own };
  }

  const policy: Policy = Object.freeze({
    name,
    promises: Boolean(promises),
    ...(look && { look: (situation, passengers) => copyOf(look(shown(situation), copyOf(passengers))) }),
    ...(offer && {
      offer: (situation, passenger, scoreToBeat) => copyOf(offer(shown(situation), copyOf(passenger), scoreToBeat)),
    }),
  } satisfies Policy);
  isolated.add(policy);
  return policy;
}
