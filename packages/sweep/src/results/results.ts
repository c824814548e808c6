import type { Summary } from '@shuttles/replay';
import type { Overrides } from '@shuttles/runner';
import { commandLine } from '@shuttles/runner/internal';
import type { Job } from '../jobs/job.js';
import type { Plan } from '../plan/plan.js';
import { estimateOf, figuresIn, type Estimate } from './figures.js';

export interface SweepRun {
  readonly seed: number;
  /** Records this run alone, from the sweep's working folder. Its head is `summary.head`. */
  readonly command: string;
  readonly summary: Summary;
}

/** One combination of the varied values. */
export interface Combination {
  /** A value for each key, as it was written. */
  readonly values: readonly string[];
  /** By figure, as the table names them. */
  readonly means: Readonly<Record<string, Estimate>>;
  readonly runs: readonly SweepRun[];
}

export interface SweepResults {
  /** The keys that were varied. */
  readonly keys: readonly string[];
  readonly combinations: readonly Combination[];
}

interface SweepSource extends Omit<Overrides, 'seed'> {
  readonly file: string | undefined;
}

/** The folder is named after the head, so the table does not depend on where it is written. */
function rerunCommand({ file, set = [], policyFile }: SweepSource, seed: number, head: string): string {
  return commandLine([
    'run',
    ...(file === undefined ? [] : [file.startsWith('-') ? `./${file}` : file]),
    ...set.flatMap((setting) => ['--set', setting]),
    ...(policyFile === undefined ? [] : ['--policy', policyFile]),
    ...['--seed', String(seed), '--out', `runs/${head.slice(0, 12)}`],
  ]);
}

export function resultsOf(plan: Plan, summaries: ReadonlyMap<string, Summary>, source: SweepSource): SweepResults {
  const figures = figuresIn([...summaries.values()]);

  function runOf({ id, label, scenario: { seed } }: Job, settings: readonly string[]): SweepRun {
    const summary = summaries.get(id);
    if (summary === undefined) throw new Error(`no result came for the run with ${label}.`);
    const set = [...(source.set ?? []), ...settings];
    return { seed, command: rerunCommand({ ...source, set }, seed, summary.head), summary };
  }

  const combinations = plan.variants.map(({ values, settings, jobs }) => {
    const runs = jobs.map((job) => runOf(job, settings));
    const means = figures.map(({ name, of }) => [name, estimateOf(runs.map(({ summary }) => of(summary)))] as const);
    return { values, means: Object.fromEntries(means), runs };
  });
  return { keys: plan.keys, combinations };
}
