import {
  type Command,
  type Fact,
  type Position,
  type RideRequest,
  type Rules,
  type Seconds,
  type Shuttle,
  type Situation,
} from '@shuttles/core';
import { decideFacts, describeRejection, Hail, offerOf, positionAt, screenOf } from '@shuttles/core/internal';
import { isLeft } from 'fp-ts/lib/Either.js';

/** A shuttle within reach of a hail. */
export interface Candidate {
  readonly shuttle: Shuttle;
  /** Its place in the fleet, from 0; the lower wins a tie. */
  readonly number: number;
  /** Null while it stands. */
  readonly position: Position | null;
  /** Room for the policy's `screen.courseOf`; the world clears it whenever the shuttle's state changes. */
  course: number[] | null;
  /** It has driven on since its course was last brought up to date. */
  hasMoved: boolean;
}

/** The next thing to be done in a world. Whoever does it hands the resulting facts to `World.record`. */
export type Task = { readonly time: Seconds } & (
  | { readonly kind: 'facts'; readonly facts: Fact[] }
  /** `afterwards` follows the shuttle's own facts in the same step. */
  | { readonly kind: 'command'; readonly shuttle: Shuttle; readonly command: Command; readonly afterwards: Fact[] }
  | { readonly kind: 'hail'; readonly request: RideRequest; readonly candidates: Candidate[] }
);

function decided(rules: Rules, shuttle: Shuttle, command: Command): Fact[] {
  const result = decideFacts(rules, shuttle, command);
  if (isLeft(result)) throw new Error(describeRejection(result.left));
  return result.right;
}

function answerHail(rules: Rules, { request, candidates, time: now }: Extract<Task, { kind: 'hail' }>): Fact[] {
  const { roads, settings, policy } = rules;
  const hail = new Hail(request.passenger);
  const situationOf = ({ shuttle, position }: Candidate): Situation => ({
    shuttle,
    now,
    position: position ?? positionAt(shuttle, now, roads),
    roads,
    settings,
  });
  const screen = request.meetingPoints ? undefined : screenOf(policy);
  const test = screen?.testFor({ now, roads, settings }, request);
  for (const candidate of candidates) {
    const { scoreToBeat } = hail;
    if (screen && test && scoreToBeat < Infinity) {
      if (candidate.course === null) candidate.course = screen.courseOf(situationOf(candidate));
      else if (candidate.hasMoved) screen.advance(candidate.course, situationOf(candidate));
      candidate.hasMoved = false;
      if (test.cannotBeat(candidate.course, scoreToBeat)) continue;
    }
    const answer = offerOf(policy, situationOf(candidate), request, scoreToBeat);
    hail.hear(candidate.shuttle.id, candidate.number, answer);
  }
  const { best } = hail;
  const winner = best && candidates.find(({ number }) => number === best.number);
  return winner
    ? decided(rules, winner.shuttle, { type: 'book', now, request, offer: best.offer })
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
