import { setImmediate } from 'node:timers/promises';
import { NetworkCache, prepareRun } from '@shuttles/runner';
import { fingerprintOf, type Job } from '../jobs/job.js';
import { blameVary, loadGrid, type GridOptions, type Variant } from './grid.js';
import { Warnings } from './warnings.js';

export interface PlanOptions extends GridOptions {
  readonly signal?: AbortSignal | undefined;
}

export interface Plan {
  readonly keys: readonly string[];
  /** In the table's order, each with a job for each seed. */
  readonly variants: readonly (Variant & { readonly jobs: readonly Job[] })[];
  /** Each job once, with those that share a map together. */
  readonly jobs: readonly Job[];
}

async function jobsOf(
  variant: Variant,
  networks: NetworkCache,
  warnings: Warnings,
  signal?: AbortSignal,
): Promise<Job[]> {
  const jobs: Job[] = [];
  let inputs: string | undefined;
  for (const scenario of variant.scenarios) {
    const label = [...variant.settings, `seed=${scenario.seed}`].join(' ');
    // A file's passengers are the same for every seed.
    if (inputs === undefined || scenario.demand.file === undefined) {
      await setImmediate();
      signal?.throwIfAborted();
      const run = await prepareRun(scenario, { networks });
      for (const warning of run.warnings) warnings.add(warning, label);
      inputs = fingerprintOf(run);
    }
    jobs.push({ id: `${inputs}-${scenario.seed}`, label, scenario });
  }
  return jobs;
}

function groupedByMap(variants: readonly Variant[]): Variant[] {
  const groups = new Map<string, Variant[]>();
  for (const variant of variants) {
    const name = JSON.stringify(variant.scenarios[0]?.network);
    const group = groups.get(name) ?? [];
    groups.set(name, group);
    group.push(variant);
  }
  return [...groups.values()].flat();
}

/** Reads every cell's scenario, map, demand and policy, so that bad input is refused before anything runs. */
export async function planSweep(file: string | undefined, options: PlanOptions): Promise<Plan> {
  const warnings = new Warnings();
  const { keys, variants } = await loadGrid(file, { ...options, onWarning: (warning) => warnings.add(warning) });
  const networks = new NetworkCache();
  const jobsByVariant = new Map<Variant, Job[]>();
  const distinct = new Map<string, Job>();
  for (const variant of groupedByMap(variants)) {
    const jobs = await jobsOf(variant, networks, warnings, options.signal).catch((error: unknown) => {
      throw blameVary(error, keys);
    });
    jobsByVariant.set(variant, jobs);
    const twin = distinct.get(jobs[0]?.id ?? '');
    if (twin) warnings.add(`${jobs[0]?.label} is the same run as ${twin.label}.`);
    for (const job of jobs) if (!distinct.has(job.id)) distinct.set(job.id, job);
  }
  for (const warning of warnings.all()) options.onWarning?.(warning);
  return {
    keys,
    variants: variants.map((variant) => ({ ...variant, jobs: jobsByVariant.get(variant) ?? [] })),
    jobs: [...distinct.values()],
  };
}
