import { InputError } from '@shuttles/core';
import { sha256 } from '@shuttles/log/internal/node';
import type { Summary } from '@shuttles/replay';
import {
  prepareRun,
  runPrepared,
  type PreparedRun,
  type PrepareOptions,
  type Scenario,
  type WatchOptions,
} from '@shuttles/runner';

/** One run of a sweep, as plain JSON. */
export interface Job {
  /** A hash of all that the run reads, then "-" and its seed. The same id gives the same result. */
  readonly id: string;
  /** Its varied values and seed, for messages. */
  readonly label: string;
  /** Its paths start from the sweep's working folder. A job may name other copies of the same files. */
  readonly scenario: Scenario;
}

export interface ExecutorOptions {
  /** Takes results in any order; a job's second result is ignored. If it throws, the executor must stop and reject. */
  readonly onResult: (job: Job, summary: Summary) => void;
  /** Takes a job that will get no result, while the others go on. Without it, the executor must reject. */
  readonly onGiveUp?: ((job: Job, reason: string) => void) | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Gets jobs done somewhere, by `runJob`. It rejects when a job fails or the signal stops it. */
export type Executor = (jobs: readonly Job[], options: ExecutorOptions) => Promise<void>;

// Hashes are of what was read and not of the files, so no side file is missed and no path matters.

export const setupHashOf = ({ settings, map, inputs, startNodes, startTime, fleet }: PreparedRun): string =>
  sha256(JSON.stringify([{ ...settings, seed: null }, map, inputs, startNodes, startTime, ...(fleet ?? [])]));

export const demandHashOf = ({ demand }: PreparedRun): string => sha256(JSON.stringify(demand));

export const jobId = (setup: string, demand: string, seed: number): string => `${sha256(setup + demand)}-${seed}`;

/** Reads a job's inputs. It refuses any that differ from those the sweep was planned with. */
export async function prepareJob(job: Job, options: PrepareOptions = {}): Promise<PreparedRun> {
  const run = await prepareRun(job.scenario, options);
  if (job.id !== jobId(setupHashOf(run), demandHashOf(run), run.settings.seed)) {
    const problem = 'its map, demand or policy is not what it was when the sweep began.';
    throw new InputError({ problem, remedy: 'Put the file back as it was, or start afresh with --force.' });
  }
  return run;
}

/** Does one job and writes nothing. */
export const runJob = async (job: Job, options: PrepareOptions & WatchOptions = {}): Promise<Summary> =>
  runPrepared(await prepareJob(job, options), options);

/** A bundle must have sweep-thread.ts as an entry point of this name, beside its chunks. */
export const THREAD_ENTRY = new URL('./sweep-thread.js', import.meta.url);
