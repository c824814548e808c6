import { initialState, type LoggedEvent, type RunState } from '@shuttles/core';
import { parseChecked, splitLines } from '@shuttles/log/internal';
import { applyLogged } from '../run/apply-logged.js';
import { stateFromSnapshot } from '../run/index-builder.js';
import { RecordedRun, type PackedExcerpt } from '../run/recorded-run.js';
import type { Run } from '../run/run.js';

// Seeking in a run that is in another process. The bytes travel as they are stored and the receiver reduces them,
// which takes half the time of building a state, freezing it, packing it and unpacking it again.

/** The state after one event, and some of the events that follow. */
export interface LogExcerpt {
  readonly state: RunState;
  readonly events: readonly LoggedEvent[];
}

export function packExcerpt(run: Run, from: number, to: number): PackedExcerpt {
  if (run instanceof RecordedRun) return run.packedExcerpt(from, to);
  throw new TypeError('Only a run from openRun or loadRun has an index to cut from.');
}

/** The state shares nothing with the run. */
export function unpackExcerpt({ file, from, snapshot, firstLine, lines }: PackedExcerpt): LogExcerpt {
  const state = snapshot === null ? initialState() : stateFromSnapshot(snapshot);
  const events: LoggedEvent[] = [];
  for (const line of splitLines(lines, firstLine).slice(state.seq + 1 - firstLine)) {
    if (state.seq < from) applyLogged(state, parseChecked(line), file);
    else events.push(parseChecked(line));
  }
  return { state, events };
}
