import type { Run } from '@shuttles/replay';
import {
  connect,
  merge,
  ReplaySubject,
  sampleTime,
  share,
  takeLast,
  type MonoTypeOperatorFunction,
  type Observable,
} from 'rxjs';

const PROGRESS_MILLISECONDS = 200;

/** Now and then while it lasts, and the last value at once. */
export const sampled = <Value>(milliseconds = PROGRESS_MILLISECONDS): MonoTypeOperatorFunction<Value> =>
  connect((values) => merge(values.pipe(sampleTime(milliseconds)), values.pipe(takeLast(1))));

/** Work is done once for all who ask, and its result is kept. It stops if they all leave before it ends. */
export const sharedAnswer = <Value>(): MonoTypeOperatorFunction<Value> =>
  share({ connector: () => new ReplaySubject<Value>(1), resetOnComplete: false });

/** Keeps, for each run, the answer to the arguments last given: a page that is reloaded need not wait again. */
export function remembered<Args extends unknown[], Value>(
  query: (run: Run, ...args: Args) => Observable<Value>,
): (run: Run, ...args: Args) => Observable<Value> {
  const latest = new WeakMap<Run, { key: string; answers: Observable<Value> }>();
  return (run, ...args) => {
    const key = JSON.stringify(args);
    const known = latest.get(run);
    if (known?.key === key) return known.answers;
    const answers = query(run, ...args).pipe(sharedAnswer());
    latest.set(run, { key, answers });
    return answers;
  };
}
