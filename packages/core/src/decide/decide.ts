import { bimap, isLeft, left, right, type Either } from 'fp-ts/lib/Either.js';
import { copyOf } from '../copies.js';
import type { ShuttleFact } from '../events/event.js';
import { isolatePolicy } from '../policies/guard.js';
import type { Shuttle } from '../state/shuttle.js';
import { book, withdraw } from './booking.js';
import { Decision, type Command, type Rules } from './decision.js';
import { arriveIfThere, departIfReady, halt } from './driving.js';
import { look } from './looking.js';
import { describeRejection, done, type CarriedOut, type Rejection } from './rejection.js';
import { serveStops } from './stopping.js';

/** At a node a shuttle lets riders off, then looks, then drives on. */
function proceed(decision: Decision, { inSight, closing, heard }: Extract<Command, { type: 'proceed' }>): CarriedOut {
  if (decision.position.time !== decision.now) return left({ kind: 'between_nodes' });
  arriveIfThere(decision);
  serveStops(decision);
  const looked = look(decision, inSight);
  if (!isLeft(looked)) departIfReady(decision, closing, heard);
  return looked;
}

function carryOut(decision: Decision, command: Command): CarriedOut {
  switch (command.type) {
    case 'proceed':
      return proceed(decision, command);
    case 'book':
      return book(decision, command.request, command.offer);
    case 'withdraw':
      return withdraw(decision, command.passenger);
    case 'halt':
      halt(decision);
      return done;
  }
}

/** `decide` for the product itself: the facts share parts with the arguments, and the policy is trusted. */
export function decideFacts(rules: Rules, shuttle: Shuttle, command: Command): Either<Rejection, ShuttleFact[]> {
  const decision = new Decision(rules, shuttle, command.now);
  const outcome = carryOut(decision, command);
  return isLeft(outcome)
    ? left({ ...outcome.left, shuttle: shuttle.id, policy: rules.policy.name, time: command.now })
    : right(decision.facts);
}

/** What one shuttle does about a command, from its own state and the map alone. Pure, and the facts are the caller's own. */
export function decide(rules: Rules, shuttle: Shuttle, command: Command): Either<string, ShuttleFact[]> {
  const { roads, settings, policy } = rules;
  const decided = decideFacts({ roads, settings, policy: isolatePolicy(policy) }, shuttle, command);
  return bimap(describeRejection, copyOf<ShuttleFact[]>)(decided);
}
