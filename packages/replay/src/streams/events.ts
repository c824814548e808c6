import type { LoggedEvent } from '@shuttles/core';
import { defer, mergeAll, type Observable } from 'rxjs';
import { describeEvent } from '../narration/describe-event.js';
import type { EventFilter } from '../run/event-filter.js';
import { timeSliced } from '../run/pacing.js';
import type { ReadingOptions, Run } from '../run/run.js';
import { streamOf, type BackPressure } from './read-model.js';

export type StreamOptions = Omit<ReadingOptions, 'signal'>;

/** The events of a run in batches, which is what read models take. */
export const streamBatches = (
  run: Pick<Run, 'batches'>,
  options: StreamOptions & BackPressure = {},
): Observable<LoggedEvent[]> => streamOf((signal) => run.batches({ ...options, signal }), options);

/** The events of a run, one at a time. Each subscriber reads the log afresh, and reading stops when it leaves. */
export const streamEvents = (run: Run, options: StreamOptions = {}): Observable<LoggedEvent> =>
  streamBatches(run, options).pipe(mergeAll());

const EVENTS_AT_A_TIME = 2000;

export interface SearchProgress {
  /** The `seq` of every match so far, ascending. */
  readonly seqs: Uint32Array;
  /** The share of the events that has been searched, up to 1. */
  readonly progress: number;
}

function* search(run: Run, text: string, filter: EventFilter): Generator<SearchProgress> {
  const wanted = text.trim().toLowerCase();
  const seqs = run.select(filter);
  let found = 0;
  // Matches are gathered at the front of the candidates, behind the place being read.
  for (let at = 0; at < seqs.length; at++) {
    const event = run.eventAt(seqs[at]!);
    if (`${event.type} ${describeEvent(event, run)}`.toLowerCase().includes(wanted)) seqs[found++] = event.seq;
    if ((at + 1) % EVENTS_AT_A_TIME === 0) yield { seqs: seqs.slice(0, found), progress: at / seqs.length };
  }
  yield { seqs: seqs.subarray(0, found), progress: 1 };
}

/** Looks for text, in any case, in the events' types and sentences. It leaves time for a page to paint. */
export const searchEvents = (run: Run, text: string, filter: EventFilter = {}): Observable<SearchProgress> =>
  defer(() => timeSliced(search(run, text, filter)));
