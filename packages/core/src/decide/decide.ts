import { left, right, type Either } from 'fp-ts/lib/Either.js';
import { formatClock } from '../clock.js';
import type { ShuttleFact } from '../events/event.js';
import type { RideRequest } from '../demand.js';
import type { Shuttle } from '../state/shuttle.js';
import { book, withdraw } from './booking.js';
import type { Command, Rejection, Rules } from './command.js';
import { Decision } from './decision.js';
import { arriveIfThere, departIfReady, halt } from './driving.js';
import { look } from './looking.js';
import { serveStops } from './stopping.js';

/** At a node a shuttle lets riders off, then looks, then drives on. */
function proceed(decision: Decision, inSight: readonly RideRequest[], closing: boolean): Rejection | null {
  if (decision.position.time !== decision.now) return 'is not at a node';
  arriveIfThere(decision);
  serveStops(decision);
  const rejection = look(decision, inSight);
  if (rejection === null) departIfReady(decision, closing);
  return rejection;
}

function carryOut(decision: Decision, command: Command): Rejection | null {
  switch (command.type) {
    case 'proceed':
      return proceed(decision, command.inSight, command.closing);
    case 'book':
      return book(decision, command.request, command.offer);
    case 'withdraw':
      return withdraw(decision, command.passenger);
    case 'halt':
      halt(decision);
      return null;
  }
}

/** What one shuttle does about a command, from its own state and the map alone. Pure. */
export function decide(rules: Rules, shuttle: Shuttle, command: Command): Either<Rejection, ShuttleFact[]> {
  const decision = new Decision(rules, shuttle, command.now);
  const rejection = carryOut(decision, command);
  if (rejection === null) return right(decision.facts);
  return left(`At ${formatClock(command.now)} shuttle ${shuttle.id}, under policy ${rules.policy.name}, ${rejection}.`);
}
