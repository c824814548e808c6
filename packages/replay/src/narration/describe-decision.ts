// What `explain` finds, and its wording for both apps. The deciding itself needs the router, so it is in runner.
import type { Figures, LoggedEvent, RunEvent } from '@shuttles/core';
import { formatTime, grouped, type ExplainedOffer, type Objection, type PaperCheck } from '@shuttles/core/internal';
import { explainRefusal } from '../audit/reason-wording.js';
import type { ValueChange } from '../diff/divergence.js';
import { describeEvent, moneyIn, type Narrated } from './describe-event.js';
import { counted, describeFigures, distance, duration, listed, words } from './phrases.js';

interface Rival {
  readonly shuttle: string;
  /** Where it stood, or the node that it was coming to; and how far that is from the passenger, by air. */
  readonly node: number;
  readonly distanceMetres: number;
}

export interface ShuttleOffer extends Rival, Omit<ExplainedOffer, 'offer'> {
  readonly score: number;
}

export interface ShuttleReason extends Rival, Objection {
  /** Whether the passenger was put to it at all. */
  readonly asked: boolean;
  /** It took the passenger aboard, by the rule in `reason`. */
  readonly taken?: true;
  readonly checks?: readonly PaperCheck[];
  /** The event, where this is an earlier refusal from the log. */
  readonly seq?: number;
}

export type ShuttleAnswer = ShuttleOffer | ShuttleReason;

/** The first event at which a step, decided again, is not the log's. A side is null where it has no such event. */
export interface StepDifference {
  readonly seq: number;
  readonly step: number;
  readonly logged: LoggedEvent | null;
  readonly decided: RunEvent | null;
  readonly changes: readonly ValueChange[];
}

/** A passenger's deciding moment, or the step that holds an event. Given both, that passenger's part in that step. */
export type ExplainTarget =
  | { readonly passenger: string; readonly seq?: undefined }
  | { readonly seq: number; readonly passenger?: string | undefined };

export interface Explanation {
  /** `unseen` is a wait in which no shuttle decided anything; `routine` is a step that chooses nobody. */
  readonly kind: 'hail' | 'look' | 'unseen' | 'routine';
  /** The step's first event. */
  readonly seq: number;
  readonly step: number;
  readonly time: number;
  readonly policy: string;
  readonly passenger: string | null;
  /** Where they stood, since when, and how far a hail or a shuttle's sight reaches. */
  readonly waiting: {
    readonly x: number;
    readonly y: number;
    readonly since: number;
    readonly reachMetres: number;
  } | null;
  /** Who takes them, as decided now. */
  readonly chosen: string | null;
  readonly agrees: boolean;
  readonly difference: StepDifference | null;
  /** The best offer first, then the refusals, then those not asked; each of those two the nearest first. */
  readonly shuttles: readonly ShuttleAnswer[];
  /** From the log: each decision about the passenger, and how their wait ended. For a routine step, its events. */
  readonly events: readonly LoggedEvent[];
}

const timeIn = (run: Narrated, time: number, beside: number): string => formatTime(time, run.started.calendar, beside);

/** A promise may be missed by a hair. */
const margin = (seconds: number): string => (seconds < 1 ? `${seconds} s` : duration(seconds));

function brokenPromise(
  { reason, passenger, figures }: Objection,
  decision: Explanation,
  run: Narrated,
): string | undefined {
  const { overSeconds, overMicros, over, limit = 0, limitSeconds = 0, limitMicros = 0 } = figures;
  const who = `passenger ${passenger}`;
  const due = timeIn(run, limitSeconds, decision.time);
  if (overMicros !== undefined)
    return `${who} would pay ${moneyIn(run, overMicros)} more than ${passenger === decision.passenger ? 'the solo fare' : 'their quote'} of ${moneyIn(run, limitMicros)}`;
  if (over !== undefined)
    return `it would need ${counted(limit + over, reason === 'seats' ? 'seat' : 'wheelchair place')}, and has ${limit}`;
  if (overSeconds === undefined) return undefined;
  const late = margin(overSeconds);
  return {
    wait: `${who} would be fetched ${late} too late: they wait until ${due}`,
    detour: `${who} would ride ${late} longer than the ${duration(limitSeconds)} promised`,
    deadline: `${who} would arrive ${late} after their deadline of ${due}`,
    shift: `it would finish ${late} after its shift ends at ${due}`,
  }[reason];
}

function notAsked({ reason, figures, distanceMetres }: ShuttleReason, decision: Explanation, run: Narrated): string {
  const { nearestMetres = distanceMetres, atSeconds, limitMetres = 0 } = figures;
  const passed = `${distance(nearestMetres)}${atSeconds === undefined ? '' : `, at ${timeIn(run, atSeconds, decision.time)}`}`;
  if (reason === 'out_of_range') return `a hail carries ${distance(limitMetres)}`;
  if (reason === 'out_of_sight') return `it had come no nearer than ${passed}, and sees ${distance(limitMetres)}`;
  if (reason === 'full') return `it came within ${passed}, with every seat taken`;
  return `it came within ${passed}, but had no turn to look`;
}

const UNSEEING = ['out_of_range', 'out_of_sight', 'full', 'not_looking'];

function because(objection: Objection, decision: Explanation, run: Narrated): string {
  const { reason, figures } = objection;
  const money = (micros: number): string => moneyIn(run, micros);
  if (reason === 'withdrawn') return 'it takes no more passengers';
  if (reason === 'unsound_offer') return 'its offer does not fit its plan';
  const promise = brokenPromise(objection, decision, run);
  if (promise !== undefined) return promise;
  if (reason !== 'shift') return explainRefusal(objection, money);
  const { startSeconds } = figures;
  if (startSeconds === undefined) return 'no shift of its has room for the ride';
  return `its shift begins at ${timeIn(run, startSeconds, decision.time)}`;
}

function scoreParts(figures: Figures, run: Narrated): string {
  const {
    addedMetres,
    addedWaitSeconds = 0,
    waitCostMetres,
    walkCostMetres,
    walkMetres = 0,
    walkAfterMetres = 0,
  } = figures;
  if (addedMetres === undefined || waitCostMetres === undefined)
    return describeFigures(figures, (micros) => moneyIn(run, micros));
  const walks = `${grouped(walkCostMetres ?? 0)} for walks of ${distance(walkMetres)} and ${distance(walkAfterMetres)}`;
  const parts = [
    `${grouped(addedMetres)} m of driving`,
    `${grouped(waitCostMetres)} for ${duration(addedWaitSeconds)} of waiting`,
  ];
  return [...parts, ...(walkCostMetres ? [walks] : [])].join(' + ');
}

/** One shuttle's part in a decision. `note` says what kept it from coming sooner. */
export function describeAnswer(
  answer: ShuttleAnswer,
  decision: Explanation,
  run: Narrated,
): { verdict: string; text: string; note?: string } {
  const at = (time: number): string => timeIn(run, time, decision.time);
  if ('score' in answer) {
    const { score, pickupAt, fareMicros, figures, sooner } = answer;
    const text = [`pickup at ${at(pickupAt)} for ${moneyIn(run, fareMicros)}`, scoreParts(figures, run)];
    const note = sooner && `could come at ${at(sooner.pickupAt)}, but ${because(sooner, decision, run)}`;
    return {
      verdict: `score ${grouped(score, Math.abs(score) < 100 ? 1 : 0)}`,
      text: text.filter(Boolean).join('; '),
      ...(note && { note }),
    };
  }
  const { reason, figures, asked, taken, seq } = answer;
  if (taken) {
    const numbers = describeFigures(figures, (micros) => moneyIn(run, micros));
    return { verdict: 'takes them', text: `${words(reason)}${numbers && ` (${numbers})`}` };
  }
  const text = !asked && UNSEEING.includes(reason) ? notAsked(answer, decision, run) : because(answer, decision, run);
  return { verdict: words(reason), text: seq === undefined ? text : `at event ${seq}, ${text}` };
}

const QUESTIONS: Readonly<Record<string, string>> = {
  direction: 'Is the destination near its course?',
  backwards: 'Is the destination still to be reached?',
  seats: 'Are enough seats free?',
  first_group: 'The farthest destination sets its course',
  deviation: 'Is the destination on its first path?',
  planned_stop: 'The destination is already a stop',
  nearer_than_next: 'The destination goes before a farther stop',
  last_stop: 'The destination becomes the last stop',
  detour: 'Is the detour short enough for the first rider?',
  deadline: 'Is the first rider still in time?',
};

/** Where the report has it, what it asks, and its numbers. */
export const describeCheck = ({ check, algorithm, figures }: PaperCheck, run: Narrated): [string, string, string] => [
  algorithm === null ? 'Section 2.1' : `Algorithm ${algorithm}`,
  QUESTIONS[check] ?? words(check),
  describeFigures(figures, (micros) => moneyIn(run, micros)),
];

function outcomeOf(decision: Explanation, run: Narrated): string {
  const { kind, passenger, shuttles, chosen } = decision;
  const [first] = shuttles;
  const rejection = decision.events.find(({ type }) => type === 'RequestRejected');
  if (rejection) return `No shuttle was asked. ${describeEvent(rejection, run)}`;
  if (kind === 'routine') return 'Nobody was chosen or refused in this step.';
  if (kind === 'unseen' || first === undefined) return `No shuttle has considered passenger ${passenger}.`;
  if (kind === 'look')
    return `Shuttle ${first.shuttle} saw passenger ${passenger}, and ${chosen === null ? 'refused' : 'took'} them.`;
  const asked = shuttles.filter((answer) => 'score' in answer || answer.asked).length;
  const hailed = `Passenger ${passenger} hailed ${asked} of ${counted(shuttles.length, 'shuttle')}`;
  if (!('score' in first)) return `${hailed}, and got no offer.`;
  const offers = counted(shuttles.filter((answer) => 'score' in answer).length, 'offer');
  const wait = duration(Math.max(0, first.pickupAt - (decision.waiting?.since ?? 0)));
  const pickup = `a pickup at ${timeIn(run, first.pickupAt, decision.time)}, after a wait of ${wait}`;
  return `${hailed}, and got ${offers}. The lowest score is shuttle ${chosen}'s, with ${pickup}.`;
}

/** What the rest of the fleet did while somebody waited to be seen. */
function waitInBrief({ kind, shuttles, waiting, time }: Explanation): string {
  const others = shuttles.slice(kind === 'look' ? 1 : 0).filter((answer) => 'reason' in answer);
  const farOff = others.filter(({ reason, asked }) => reason === 'out_of_sight' && !asked);
  const refused = others.filter(({ asked }) => asked).length;
  const parts = [
    [refused, 'refused them'],
    [others.length - refused - farOff.length, 'could not take anyone'],
    [farOff.length, `stayed beyond the ${distance(waiting?.reachMetres ?? 0)} that a shuttle sees`],
  ] as const;
  const told = parts.flatMap(([count, what]) => (count > 0 ? `${counted(count, 'shuttle')} ${what}` : []));
  const nearest = farOff[0]?.figures['nearestMetres'];
  const closest = nearest === undefined ? '' : `; the closest came within ${distance(nearest)}`;
  return `In their ${duration(time - (waiting?.since ?? time))} of waiting, ${listed(told)}${closest}.`;
}

/** What came of a decision, and why no other shuttle came: the nearest to a hail, or any during a wait. */
export function describeDecision(decision: Explanation, run: Narrated): string[] {
  const { kind, shuttles, chosen } = decision;
  const waited = decision.waiting !== null && decision.time > decision.waiting.since;
  if (kind !== 'hail' && waited && shuttles.length > (kind === 'look' ? 1 : 0))
    return [outcomeOf(decision, run), waitInBrief(decision)];
  const [nearest] = shuttles.toSorted((one, other) => one.distanceMetres - other.distanceMetres);
  if (kind !== 'hail' || nearest === undefined || nearest.shuttle === chosen) return [outcomeOf(decision, run)];
  const { verdict, text, note } = describeAnswer(nearest, decision, run);
  const why =
    'score' in nearest
      ? `offered a ${verdict.replace(' ', ' of ')}${note ? `. It ${note}` : ''}`
      : `made no offer: ${text}`;
  return [
    outcomeOf(decision, run),
    `The nearest, shuttle ${nearest.shuttle}, was ${distance(nearest.distanceMetres)} away and ${why}.`,
  ];
}

export function describeDifference({ logged, decided, changes }: StepDifference, run: Narrated): string[] {
  const told = (event: RunEvent | null): string => (event === null ? 'nothing more.' : describeEvent(event, run));
  const shown = (value: unknown): string => JSON.stringify(value).slice(0, 80);
  return [
    `The log has: ${told(logged)}`,
    `Decided again: ${told(decided)}`,
    ...changes.map(
      ({ name, before, after }) => `${name} is recorded as ${shown(before)}, but works out as ${shown(after)}.`,
    ),
  ];
}
