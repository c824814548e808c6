import { initialState, InputError, type LoggedEvent, type RunState, type Shuttle } from '@shuttles/core';
import { evolveWithPatches } from '@shuttles/core/internal';
import { applyLogged, applyLoggedToShuttle, blameLog } from '../run/apply-logged.js';
import type { Run } from '../run/run.js';
import { formatPath, isRecord, valueAt, type ValuePath } from './value-path.js';

/** `before` is undefined for a value that is new, and `after` for one that is gone. */
export interface Change {
  readonly path: ValuePath;
  readonly before: unknown;
  readonly after: unknown;
}

export interface Effect {
  readonly event: LoggedEvent;
  readonly before: RunState;
  readonly after: RunState;
  /** Without `seq`, `step` and `time`, which every event sets. */
  readonly changes: readonly Change[];
}

const SET_BY_EVERY_EVENT = new Set<unknown>(['seq', 'step', 'time']);

/** A patch replaces a whole record, such as a leg; a reader wants to know which of its fields differ. */
function differences(path: ValuePath, before: unknown, after: unknown): Change[] {
  if (!isRecord(before) || !isRecord(after)) {
    return JSON.stringify(before) === JSON.stringify(after) ? [] : [{ path, before, after }];
  }
  const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...keys].flatMap((key) => differences([...path, key], valueAt(before, [key]), valueAt(after, [key])));
}

/** What one event did: the states on both sides of it, and the values that differ, from immer's patches. */
export function effectOf(run: Run, seq: number): Effect {
  const event = run.eventAt(seq);
  const before = run.stateAt(seq - 1);
  try {
    const [after, patches] = evolveWithPatches(before, event);
    const changes = patches
      .filter(({ path }) => !SET_BY_EVERY_EVENT.has(path[0]))
      .flatMap(({ path }) => {
        const [old, now] = [valueAt(before, path), valueAt(after, path)];
        // In a list, a patch means that another item has moved into the place.
        return typeof path.at(-1) === 'number' ? [{ path, before: old, after: now }] : differences(path, old, now);
      });
    return { event, before, after, changes };
  } catch (error) {
    throw blameLog(error, run.file, event);
  }
}

export interface Revision {
  readonly event: LoggedEvent;
  /** Undefined where the value does not exist. */
  readonly before: unknown;
  readonly after: unknown;
}

/** Each event that could have changed a value, with the value after it. The value is live, and changes again. */
type Samples = Iterable<readonly [LoggedEvent, unknown]>;

/** A shuttle is changed only by its own events, so the rest of the log is not read. */
function* shuttleSamples(run: Run, id: string, rest: ValuePath): Samples {
  let shuttle: Shuttle | undefined;
  for (const seq of run.select({ shuttle: id })) {
    const event = run.eventAt(seq);
    shuttle = applyLoggedToShuttle(shuttle, event, run.file);
    yield [event, valueAt(shuttle, rest)];
  }
}

function* passengerSamples(run: Run, id: string, path: ValuePath): Samples {
  const seqs = run.select({ passenger: id });
  const first = seqs[0];
  if (first === undefined) return;
  const state = structuredClone(run.stateAt(first - 1));
  for (const event of run.eventsIn(first, seqs.at(-1) ?? first)) {
    applyLogged(state, event, run.file);
    yield [event, valueAt(state, path)];
  }
}

function* runSamples(run: Run, path: ValuePath): Samples {
  const state = initialState();
  for (const event of run.eventsIn(1, run.length)) {
    applyLogged(state, event, run.file);
    yield [event, valueAt(state, path)];
  }
}

function samples(run: Run, path: ValuePath): Samples {
  const [part, id, ...rest] = path;
  if (part === 'shuttles' && id !== undefined) return shuttleSamples(run, String(id), rest);
  if (part === 'passengers' && id !== undefined) return passengerSamples(run, String(id), path);
  if (part !== undefined && part !== 'shuttles' && part !== 'passengers') return runSamples(run, path);
  throw new InputError({
    problem: `nearly every event changes "${formatPath(path)}".`,
    remedy: 'Name a value within it, such as shuttles.1.riders or passengers.17.fareMicros.',
  });
}

const fromJson = (text: string | undefined): unknown => (text === undefined ? undefined : JSON.parse(text));

/** Which events changed this value? The answer covers the whole run, in order. */
export function historyOf(run: Run, path: ValuePath): Revision[] {
  const revisions: Revision[] = [];
  const seen = samples(run, path);
  let known: string | undefined = JSON.stringify(valueAt(initialState(), path));
  for (const [event, value] of seen) {
    const text: string | undefined = JSON.stringify(value);
    if (text !== known) revisions.push({ event, before: fromJson(known), after: fromJson(text) });
    known = text;
  }
  return revisions;
}
