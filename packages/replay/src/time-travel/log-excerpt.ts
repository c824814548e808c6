import { initialState, type LoggedEvent, type RunState } from '@shuttles/core';
import { parseChecked, splitLines } from '@shuttles/log/internal';
import { applyLogged } from '../run/apply-logged.js';
import { stateFromSnapshot } from '../run/index-builder.js';
import { RecordedRun, type PackedExcerpt } from '../run/recorded-run.js';
import type { Run } from '../run/run.js';

// Seeking in a run that is in another process. The bytes travel as they are stored and the receiver reduces them,
// which takes half the time of building a state, freezing it, packing it and unpacking it again.

const LINES_IN_A_PIECE = 200;
const NEWLINE = 10;

/** The state after one event, and some of the events that follow. */
export interface LogExcerpt {
  readonly state: RunState;
  readonly events: readonly LoggedEvent[];
}

/** In pieces of whole lines, so that the receiver works while they travel, and each is soon garbage. */
export function* packExcerpt(run: Run, from: number, to: number): Generator<PackedExcerpt> {
  if (!(run instanceof RecordedRun))
    throw new TypeError('Only a run from openRun or loadRun has an index to cut from.');
  const { lines, ...whole } = run.packedExcerpt(from, to);
  let [start, firstLine] = [0, whole.firstLine];
  do {
    let [end, count] = [start, 0];
    for (; end < lines.length && count < LINES_IN_A_PIECE; count++)
      end = lines.indexOf(NEWLINE, end) + 1 || lines.length;
    yield { ...whole, snapshot: start === 0 ? whole.snapshot : null, firstLine, lines: lines.subarray(start, end) };
    [start, firstLine] = [end, firstLine + count];
  } while (start < lines.length);
}

/** Adds a piece to those before it. The state shares nothing with the run. */
export function unpackExcerpt(before: LogExcerpt | undefined, piece: PackedExcerpt): LogExcerpt {
  const { file, from, snapshot, firstLine, lines } = piece;
  const state = before?.state ?? (snapshot === null ? initialState() : stateFromSnapshot(snapshot));
  const events = [...(before?.events ?? [])];
  for (const line of splitLines(lines, firstLine).slice(Math.max(0, state.seq + 1 - firstLine))) {
    if (state.seq < from) applyLogged(state, parseChecked(line), file);
    else events.push(parseChecked(line));
  }
  return { state, events };
}
