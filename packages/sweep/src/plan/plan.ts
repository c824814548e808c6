import type { Job } from '../jobs/job.js';
import { blameVary, loadGrid, type GridOptions, type Variant } from './grid.js';
import { JobMaker } from './job-maker.js';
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
  const maker = new JobMaker(warnings, options.signal);
  const jobsByVariant = new Map<Variant, Job[]>();
  const distinct = new Map<string, Job>();
  for (const variant of groupedByMap(variants)) {
    const jobs = await maker.jobsOf(variant).catch((error: unknown) => {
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
