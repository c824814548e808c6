import { right, type Either } from 'fp-ts/lib/Either.js';
import { formatClock } from '../calendar.js';
import type { BrokenPromise } from '../plan/promises.js';
import type { PassengerId, Seconds, ShuttleId } from '../units.js';

/** A command that makes no sense, or a policy's choice that breaks an invariant. A refusal is neither: it is an event. */
export type RejectionReason =
  | { readonly kind: 'between_nodes' | 'not_one_verdict_each' }
  | {
      readonly kind:
        | 'no_such_meeting'
        | 'booked_twice'
        | 'no_booking'
        | 'offer_outside_plan'
        | 'lift_outside_plan'
        | 'lift_at_destination';
      readonly passenger: PassengerId;
    }
  | { readonly kind: 'offer_breaks_promise'; readonly passenger: PassengerId; readonly promise: BrokenPromise }
  | { readonly kind: 'lift_breaks_promise'; readonly promise: BrokenPromise };

export type Rejection = RejectionReason & {
  readonly shuttle: ShuttleId;
  readonly policy: string;
  readonly time: Seconds;
};

/** What came of a part of a decision. Its facts are in the decision itself. */
export type CarriedOut = Either<RejectionReason, void>;

export const done: CarriedOut = right(undefined);

function clauseOf(reason: RejectionReason): string {
  switch (reason.kind) {
    case 'between_nodes':
      return 'is not at a node';
    case 'not_one_verdict_each':
      return 'must give exactly one verdict for each passenger in sight';
    case 'booked_twice':
      return `booked ${reason.passenger} twice`;
    case 'no_such_meeting':
      return `offered ${reason.passenger} a pickup or a drop-off that is not among their meeting points`;
    case 'no_booking':
      return `holds no booking for ${reason.passenger}`;
    case 'offer_outside_plan':
      return `put the stops of ${reason.passenger} outside the plan, or in the wrong order`;
    case 'lift_outside_plan':
      return `put the stop of ${reason.passenger} outside the plan`;
    case 'lift_at_destination':
      return `took ${reason.passenger} aboard at their own destination`;
    case 'offer_breaks_promise':
      return `made ${reason.passenger} an offer that would break a promise: ${reason.promise}`;
    case 'lift_breaks_promise':
      return `would break a promise: ${reason.promise}`;
  }
}

export const describeRejection = (rejection: Rejection): string =>
  `At ${formatClock(rejection.time)} shuttle ${rejection.shuttle}, under policy ${rejection.policy}, ${clauseOf(rejection)}.`;
