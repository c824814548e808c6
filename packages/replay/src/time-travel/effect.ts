import type { LoggedEvent, RunState } from '@shuttles/core';
import { evolveWithPatches } from '@shuttles/core/internal';
import { isRecord } from '../is-record.js';
import { blameLog } from '../run/reducing.js';
import type { Run } from '../run/run.js';
import { valueAt, type ValuePath } from './value-path.js';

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
