import { initialState, InputError, type LoggedEvent, type Shuttle } from '@shuttles/core';
import { applyLogged, applyLoggedToShuttle } from '../run/reducing.js';
import type { Run } from '../run/run.js';
import { formatPath, valueAt, type ValuePath } from './value-path.js';

export interface Revision {
  readonly event: LoggedEvent;
  /** Undefined where the value does not exist. */
  readonly before: unknown;
  readonly after: unknown;
}

/** Each event that could have changed a value, with the value after it. The value is live, and changes again. */
type Sightings = Iterable<readonly [LoggedEvent, unknown]>;

/** A shuttle is changed only by its own events, so the rest of the log is not read. */
function* shuttleSightings(run: Run, id: string, rest: ValuePath): Sightings {
  let shuttle: Shuttle | undefined;
  for (const seq of run.select({ shuttle: id })) {
    const event = run.eventAt(seq);
    shuttle = applyLoggedToShuttle(shuttle, event, run.file);
    yield [event, valueAt(shuttle, rest)];
  }
}

function* passengerSightings(run: Run, id: string, path: ValuePath): Sightings {
  const seqs = run.select({ passenger: id });
  const first = seqs[0];
  if (first === undefined) return;
  const state = structuredClone(run.stateAt(first - 1));
  for (const event of run.eventsIn(first, seqs.at(-1) ?? first)) {
    applyLogged(state, event, run.file);
    yield [event, valueAt(state, path)];
  }
}

function* runSightings(run: Run, path: ValuePath): Sightings {
  const state = initialState();
  for (const event of run.eventsIn(1, run.length)) {
    applyLogged(state, event, run.file);
    yield [event, valueAt(state, path)];
  }
}

function sightings(run: Run, path: ValuePath): Sightings {
  const [part, id, ...rest] = path;
  if (part === 'shuttles' && id !== undefined) return shuttleSightings(run, String(id), rest);
  if (part === 'passengers' && id !== undefined) return passengerSightings(run, String(id), path);
  if (part !== undefined && part !== 'shuttles' && part !== 'passengers') return runSightings(run, path);
  throw new InputError({
    problem: `nearly every event changes "${formatPath(path)}".`,
    remedy: 'Name a value within it, such as shuttles.1.riders or passengers.17.fareMicros.',
  });
}

const fromJson = (text: string | undefined): unknown => (text === undefined ? undefined : JSON.parse(text));

/** Which events changed this value? The answer covers the whole run, in order. */
export function historyOf(run: Run, path: ValuePath): Revision[] {
  const revisions: Revision[] = [];
  const seen = sightings(run, path);
  let known: string | undefined = JSON.stringify(valueAt(initialState(), path));
  for (const [event, value] of seen) {
    const text: string | undefined = JSON.stringify(value);
    if (text !== known) revisions.push({ event, before: fromJson(known), after: fromJson(text) });
    known = text;
  }
  return revisions;
}
