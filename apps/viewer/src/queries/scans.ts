import {
  searchEvents,
  streamLines,
  toVerification,
  type EventFilter,
  type Run,
  type SearchProgress,
  type Verification,
  type VerifyOptions,
} from '@shuttles/replay';
import { parseCondition, searchCondition, timeSliced, type ConditionResult } from '@shuttles/replay/internal';
import { createSHA256 } from 'hash-wasm';
import { connect, defer, map, merge, scan, switchMap, takeWhile, type Observable } from 'rxjs';
import { comparison } from './decisions.js';
import { overview, passengers, ridesBeside } from './overview.js';
import { remembered, sampled } from './sharing.js';
import { tariffAudit } from './tariff-audit.js';

// Queries that may read the whole log. The server answers them on a thread, so that seeking goes on meanwhile.

const MOST_BYTES_PER_CHARACTER = 3;

export interface VerificationProgress {
  readonly progress: number;
  readonly verification?: Verification;
}

/** The browser's own digest is asynchronous, which is too slow for a hash on every line. */
async function createSha256(): Promise<VerifyOptions['sha256']> {
  const hasher = await createSHA256();
  const encoder = new TextEncoder();
  // A new buffer for each line would cost more than its hash.
  const room = new Uint8Array(64 * 1024);
  return (data) => {
    const fits = typeof data === 'string' && data.length * MOST_BYTES_PER_CHARACTER <= room.length;
    return hasher
      .init()
      .update(fits ? room.subarray(0, encoder.encodeInto(data, room).written) : data)
      .digest();
  };
}

const verifying = (run: Run, sha256: VerifyOptions['sha256']): Observable<VerificationProgress> =>
  streamLines(run).pipe(
    connect((lines) =>
      merge(
        lines.pipe(
          toVerification(run, { sha256 }),
          map((verification) => ({ progress: 1, verification })),
        ),
        lines.pipe(
          scan((count, batch) => count + batch.length, 0),
          map((count) => ({ progress: count / run.length })),
        ),
      ),
    ),
    takeWhile((step) => !('verification' in step), true),
    sampled(),
  );

export interface BreakSearch {
  /** The event that the search has come to, until it has its result. */
  readonly reached?: number;
  readonly result?: ConditionResult;
}

function* breakSearch(run: Run, when: string, seq: number, direction: 1 | -1): Generator<BreakSearch> {
  const steps = searchCondition(run, parseCondition(when), seq, direction);
  let step = steps.next();
  for (; !step.done; step = steps.next()) yield { reached: step.value };
  yield { result: step.value };
}

export const scans = {
  nextBreak: (...search: Parameters<typeof breakSearch>): Observable<BreakSearch> =>
    defer(() => timeSliced(breakSearch(...search))).pipe(sampled()),
  overview,
  passengers,
  ridesBeside,
  tariffAudit,
  comparison,
  verification: remembered((run) => defer(createSha256).pipe(switchMap((sha256) => verifying(run, sha256)))),
  search: (run: Run, text: string, filter: EventFilter): Observable<SearchProgress> =>
    searchEvents(run, text, filter).pipe(sampled()),
};
