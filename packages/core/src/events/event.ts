import * as t from 'io-ts';
import { PositiveCount, Seconds, Sha256, type Decoded, type ShuttleId } from '../units.js';
import { facts, type leg, type promises } from './format-2.js';

/** Any fact of a format, from its table of fields. */
export type FactIn<Table extends Record<string, t.Props>> = {
  [Type in keyof Table & string]: Decoded<{ type: t.LiteralC<Type> } & Table[Type]>;
}[keyof Table & string];

/** What happened: an event before it has a place in the log. */
export type Fact = FactIn<typeof facts>;
export type ShuttleFact = Extract<Fact, { shuttle: ShuttleId }>;
export type EventType = Fact['type'];
export type FactOf<Type extends EventType> = Extract<Fact, { type: Type }>;

/** All the driving between one stop and the next, priced. A leg has the id of the stop it ends at. */
export type Leg = Decoded<typeof leg>;
/** Null where the policy does not make that promise. */
export type Promises = Decoded<typeof promises>;

export const eventTypes: readonly EventType[] = Object.freeze(Object.keys(facts) as EventType[]);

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
export const nextStep = (last: { seq: number; step: number }, time: Seconds, decided: readonly Fact[]): RunEvent[] =>
  decided.map((fact, index) =>
    Object.assign({ seq: last.seq + 1 + index, step: last.step + 1, time, stream: streamOf(fact) }, fact),
  );
