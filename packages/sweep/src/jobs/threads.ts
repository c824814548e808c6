import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Summary } from '@shuttles/replay';
import { THREAD_ENTRY, type Executor, type ExecutorOptions, type Job } from './job.js';

type Failure = Pick<Error, 'name' | 'message'>;
export type JobAnswer = { readonly summary: Summary } | { readonly failure: Failure };

const failureOf = ({ label }: Job, { name, message }: Failure): Error =>
  Object.assign(new Error(`the run with ${label}: ${message}`), { name });

/** Does jobs on one thread for as long as the shared queue has any. */
async function serve(queue: Iterable<Job>, { onResult, signal }: ExecutorOptions): Promise<void> {
  // The parent's flags may be ones, such as --input-type, that a thread refuses.
  const thread = new Worker(THREAD_ENTRY, { execArgv: [] });
  const ended = new Promise<JobAnswer>((resolve) => {
    thread.on('error', (failure: Error) => resolve({ failure }));
    thread.on('exit', (code) => resolve({ failure: new Error(`its thread ended with code ${code}.`) }));
  });
  try {
    for (const job of queue) {
      thread.postMessage(job);
      const answered = once(thread, 'message', { signal }).then(([answer]: JobAnswer[]) => answer ?? ended);
      const answer = await Promise.race([ended, answered]);
      if ('failure' in answer) throw failureOf(job, answer.failure);
      onResult(job, answer.summary);
    }
  } finally {
    await thread.terminate();
  }
}

/** An executor with up to `count` worker threads. Each keeps its map and routes from one job to the next. */
export const onThreads =
  (count: number): Executor =>
  async (jobs, { onResult, signal }) => {
    const queue = jobs.values();
    const failed = new AbortController();
    const stopped = signal ? AbortSignal.any([signal, failed.signal]) : failed.signal;
    const threads = Array.from({ length: Math.min(count, jobs.length) }, () =>
      serve(queue, { onResult, signal: AbortSignal.any([stopped]) }).catch((error: unknown) => failed.abort(error)),
    );
    await Promise.all(threads);
    stopped.throwIfAborted();
  };
