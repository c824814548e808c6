import type { LoggedEvent } from '@shuttles/core';
import { Observable } from 'rxjs';
import type { ReadingOptions, Run } from '../run/run.js';

export type StreamOptions = Omit<ReadingOptions, 'signal'>;

/** The events of a run, one at a time. Each subscriber reads the log afresh, and reading stops when it leaves. */
export const streamEvents = (run: Run, options: StreamOptions = {}): Observable<LoggedEvent> =>
  new Observable((subscriber) => {
    const leaving = new AbortController();
    const read = async (): Promise<void> => {
      for await (const batch of run.batches({ ...options, signal: leaving.signal })) {
        for (const event of batch) if (!subscriber.closed) subscriber.next(event);
      }
    };
    read().then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.error(error),
    );
    return () => leaving.abort();
  });
