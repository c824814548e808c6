import { availableParallelism } from 'node:os';
import { InputError } from '@shuttles/core';
import type { Summary } from '@shuttles/replay';
import type { Executor, Job } from './jobs/job.js';
import { onThreads } from './jobs/threads.js';
import { planSweep, withoutJobs, type PlanOptions } from './plan/plan.js';
import { resultsOf, type SweepResults } from './results/results.js';
import { checkServed, smallestFleets, type SmallestFleet } from './results/smallest-fleet.js';
import { SweepFolder, type FolderOptions, type Output } from './results/sweep-folder.js';
import { meansCsv, runsCsv } from './results/tables.js';

export interface SweepProgress {
  /** Runs with a result, those of an earlier attempt included. */
  readonly done: number;
  readonly total: number;
  /** The run that has just ended. The first call, before any has, names none. */
  readonly label?: string;
}

export interface SweepOptions extends PlanOptions, FolderOptions {
  /** How many threads; by default, one for each core. */
  readonly workers?: number | undefined;
  /** Does the jobs in place of the threads. */
  readonly executor?: Executor | undefined;
  readonly onProgress?: ((progress: SweepProgress) => void) | undefined;
  /** The share of passengers, from 0 to 1, for which to name the smallest fleet. */
  readonly served?: number | undefined;
}

export interface Sweep extends SweepResults {
  /** Runs whose results were already in the folder. */
  readonly resumed: number;
  readonly files: Readonly<Record<Output, string>>;
  /** Where `served` was given. */
  readonly smallestFleets?: readonly SmallestFleet[];
}

function executorFor({ executor, workers = availableParallelism() }: SweepOptions): Executor {
  if (Number.isInteger(workers) && workers >= 1) return executor ?? onThreads(workers);
  throw new InputError({ place: '--workers', problem: `${workers} is not a count.`, remedy: 'Give 1 or more.' });
}

function withWhatIsKept(error: unknown, { done, total }: SweepProgress, { out, force, signal }: SweepOptions): Error {
  const cause: unknown = signal?.aborted ? signal.reason : error;
  const { name, message } = cause instanceof Error ? cause : new Error(String(cause));
  const kept = `${done} of ${total} runs are kept in ${out}. The same command${force ? ', without --force,' : ''} goes on from there.`;
  return Object.assign(new Error(`${message}\n${kept}`, { cause }), { name: signal?.aborted ? 'AbortError' : name });
}

/** Runs every combination of the varied values for each seed, and writes the tables and the report. */
export async function runSweep(file: string | undefined, options: SweepOptions): Promise<Sweep> {
  const { signal, onProgress, set, policyFile, served } = options;
  const execute = executorFor(options);
  const plan = await planSweep(file, options);
  if (served !== undefined) checkServed(served, plan.keys);
  const folder = new SweepFolder(options);
  try {
    const summaries = folder.open(plan.jobs);
    const resumed = summaries.size;
    const progress = (): SweepProgress => ({ done: summaries.size, total: plan.jobs.length });
    const givenUp = new Map<string, string>();
    const onGiveUp = ({ id, label }: Job, reason: string): void => {
      if (!summaries.has(id)) givenUp.set(id, `the run with ${label}: ${reason}`);
    };
    const onResult = (job: Job, summary: Summary): void => {
      if (summaries.has(job.id)) return;
      folder.keep(job, summary);
      summaries.set(job.id, structuredClone(summary));
      givenUp.delete(job.id);
      onProgress?.({ ...progress(), label: job.label });
    };
    onProgress?.(progress());
    const remaining = plan.jobs.filter(({ id }) => !summaries.has(id));
    try {
      if (remaining.length > 0) await execute(structuredClone(remaining), { onResult, onGiveUp, signal });
    } catch (error) {
      throw withWhatIsKept(error, progress(), options);
    }
    const results = resultsOf(withoutJobs(plan, givenUp), summaries, { file, set, policyFile });
    const table = folder.write('table', runsCsv(results));
    const means = folder.write('means', meansCsv(results));
    const { reportOf } = await import('./report/report.js');
    const report = folder.write('report', reportOf(results, file, served));
    if (givenUp.size > 0) {
      const lines = [...givenUp.values(), `${table}, ${means} and ${report} hold the other runs.`];
      throw withWhatIsKept(new Error(lines.join('\n')), progress(), options);
    }
    const fleets = served === undefined ? undefined : { smallestFleets: smallestFleets(results, served) };
    return { ...results, resumed, files: { table, means, report }, ...fleets };
  } finally {
    folder.unlock();
  }
}
