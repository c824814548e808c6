import {
  ledgerOf,
  Projection,
  streamFigures,
  summaryOf,
  verifyRun,
  type Ledger,
  type PassengerRecord,
  type Run,
  type RunningFigures,
  type Summary,
  type Verification,
  type VerifyOptions,
} from '@shuttles/replay';
import { examplePassenger } from '@shuttles/replay/internal';
import { createSHA256 } from 'hash-wasm';
import { auditTime, concat, defer, from, map, Observable, of, scan, tap } from 'rxjs';

const MOST_BYTES_PER_CHARACTER = 3;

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

const SAMPLES = 300;
const SECONDS_BETWEEN_FOLLOWED_SAMPLES = 30;
const PROGRESS_MILLISECONDS = 250;
const FOLLOWING_MILLISECONDS = 1000;

export interface Overview {
  readonly summary: Summary;
  readonly ledger: Ledger;
  readonly passengers: readonly Readonly<PassengerRecord>[];
  readonly example: string | undefined;
}

/** Each is a share of the work done, and then its result. */
export interface OverviewProgress {
  readonly progress: number;
  readonly overview?: Overview;
}

export interface VerificationProgress {
  readonly progress: number;
  readonly verification?: Verification;
}

/** The counts along the timeline, as far as they are known. */
export function activityOf(run: Run, follow: boolean): Observable<readonly RunningFigures[]> {
  const every = Math.max(follow ? SECONDS_BETWEEN_FOLLOWED_SAMPLES : 1, (run.endTime - run.started.time) / SAMPLES);
  return streamFigures(run, { every, follow }).pipe(
    scan((samples, sample) => {
      const last = samples.at(-1);
      // A quiet spell has no samples, and must be drawn level.
      if (last && sample.time - last.time > 1.5 * every) samples.push({ ...last, time: sample.time - every });
      samples.push(sample);
      return samples;
    }, [] as RunningFigures[]),
    auditTime(PROGRESS_MILLISECONDS),
    map((samples) => [...samples]),
  );
}

/** The run's figures and ledger: at its end or, while following, every second. */
export function overviewOf(run: Run, follow: boolean): Observable<OverviewProgress> {
  const projection = new Projection();
  const overview = (): Overview => ({
    summary: summaryOf(projection),
    ledger: ledgerOf(projection),
    passengers: projection.passengers(),
    example: examplePassenger(projection),
  });
  const meanwhile = from(run.batches({ follow })).pipe(
    tap((events) => events.forEach((event) => projection.add(event))),
    auditTime(follow ? FOLLOWING_MILLISECONDS : 0),
    map(() => ({ progress: projection.events / run.length, ...(follow && { overview: overview() }) })),
  );
  return concat(
    meanwhile,
    defer(() => of({ progress: 1, overview: overview() })),
  );
}

export const verificationOf = (run: Run): Observable<VerificationProgress> =>
  new Observable<VerificationProgress>((subscriber) => {
    const closed = new AbortController();
    const verify = async (): Promise<void> => {
      const verification = await verifyRun(run, {
        sha256: await createSha256(),
        onProgress: (events) => subscriber.next({ progress: events / run.length }),
        signal: closed.signal,
      });
      subscriber.next({ progress: 1, verification });
      subscriber.complete();
    };
    verify().catch((error: unknown) => subscriber.error(error));
    return () => closed.abort();
  }).pipe(auditTime(PROGRESS_MILLISECONDS));
