import type { Command, Fact, RideRequest, Rules, Seconds, Shuttle, Situation } from '@shuttles/core';
import { decideFacts, describeRejection, Hail, offerOf } from '@shuttles/core/internal';
import { isLeft } from 'fp-ts/lib/Either.js';
import type { Fleet } from './fleet.js';

/** The next thing to be done in a world. Whoever does it hands the resulting facts to `World.record`. */
export type Task = { readonly time: Seconds } & (
  | { readonly kind: 'facts'; readonly facts: Fact[] }
  /** `afterwards` follows the shuttle's own facts in the same step. */
  | { readonly kind: 'command'; readonly shuttle: Shuttle; readonly command: Command; readonly afterwards: Fact[] }
  /** `inRange` has the numbers of the shuttles that hear it. */
  | { readonly kind: 'hail'; readonly request: RideRequest; readonly fleet: Fleet; readonly inRange: readonly number[] }
);

function decided(rules: Rules, shuttle: Shuttle, command: Command): Fact[] {
  const result = decideFacts(rules, shuttle, command);
  if (isLeft(result)) throw new Error(describeRejection(result.left));
  return result.right;
}

function answerHail(rules: Rules, { request, fleet, inRange, time: now }: Extract<Task, { kind: 'hail' }>): Fact[] {
  const hail = new Hail(request.passenger);
  const situationOf = (number: number): Situation => fleet.situationOf(number, now);
  if (fleet.screen) fleet.screen.consult(hail, request, now, inRange, situationOf);
  else {
    for (const number of inRange) {
      const situation = situationOf(number);
      hail.hear(situation.shuttle.id, number, offerOf(rules.policy, situation, request, hail.scoreToBeat));
    }
  }
  const { best } = hail;
  return best
    ? decided(rules, fleet.shuttle(best.number), { type: 'book', now, request, offer: best.offer })
    : [hail.unanswered()];
}

/** Does a task with every shuttle in this process. Throws if the core rejects a policy's choice. */
export function perform(rules: Rules, task: Task): Fact[] {
  switch (task.kind) {
    case 'facts':
      return task.facts;
    case 'command':
      return decided(rules, task.shuttle, task.command).concat(task.afterwards);
    case 'hail':
      return answerHail(rules, task);
  }
}
