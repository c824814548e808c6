import * as t from 'io-ts';
import { PositiveCount, Seconds, Sha256 } from '../units.js';
import { passengerFacts } from './passenger-facts.js';
import { runFacts } from './run-facts.js';
import { shuttleFacts } from './shuttle-facts.js';

export const factCodecs = [...runFacts, ...passengerFacts, ...shuttleFacts] as const;

/** What happened: an event before it has a place in the log. */
export type Fact = t.TypeOf<(typeof factCodecs)[number]>;
export type ShuttleFact = t.TypeOf<(typeof shuttleFacts)[number]>;
export type EventType = Fact['type'];
export type FactOf<Type extends EventType> = Extract<Fact, { type: Type }>;

export const eventTypes: readonly EventType[] = factCodecs.map((codec) => codec.props.type.value);

export const Envelope = t.type({
  seq: PositiveCount,
  /** The events of one decision share a step. A state is consistent at the end of a step. */
  step: PositiveCount,
  time: Seconds,
  /** `run`, `passenger:ID` or `shuttle:ID`. */
  stream: t.string,
  hash: Sha256,
});

/** A fact with its place in a run. */
export type RunEvent = Fact & Omit<t.TypeOf<typeof Envelope>, 'hash'>;
/** A line of events.jsonl. */
export type LoggedEvent = Fact & t.TypeOf<typeof Envelope>;
export type EventOf<Type extends EventType> = Extract<RunEvent, { type: Type }>;

function streamOf(fact: Fact): string {
  if ('shuttle' in fact) return `shuttle:${fact.shuttle}`;
  return 'passenger' in fact ? `passenger:${fact.passenger}` : 'run';
}

/** Makes the facts of one decision the next step of a run. */
export const nextStep = (last: { seq: number; step: number }, time: Seconds, facts: readonly Fact[]): RunEvent[] =>
  facts.map((fact, index) =>
    Object.assign({ seq: last.seq + 1 + index, step: last.step + 1, time, stream: streamOf(fact) }, fact),
  );
