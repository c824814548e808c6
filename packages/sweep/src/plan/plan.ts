import { setImmediate } from 'node:timers/promises';
import { NetworkCache, prepareRun, type PreparedRun, type Scenario } from '@shuttles/runner';
import { isRun } from '@shuttles/runner/internal';
import { demandHashOf, jobId, setupHashOf, type Job } from '../jobs/job.js';
import { blameVary, loadGrid, type GridOptions, type Variant } from './grid.js';

/** Warnings that differ only in their numbers, or in the details from a bracket on, are of one kind. */
const kindOf = (message: string): string => message.replace(/ \(.*/s, '').replace(/(?<= )\d[\d,.]*(?= )/g, '#');

/** Gathers the warnings of many runs, so that each kind is told once. */
export class Warnings {
  private readonly kinds = new Map<string, { label: string | undefined; messages: Set<string> }>();

  add(message: string, label?: string): void {
    const kind = this.kinds.get(kindOf(message)) ?? { label, messages: new Set<string>() };
    this.kinds.set(kindOf(message), kind);
    kind.messages.add(message);
  }

  all(): string[] {
    return [...this.kinds.values()].flatMap(({ label, messages }) => {
      if (messages.size === 1 || label === undefined) return [...messages];
      const [first] = messages;
      return `${first} That is with ${label}; other runs have the like, with their own numbers.`;
    });
  }
}

/** What decides a run's passengers. A file's are the same for every seed. */
const demandNameOf = ({ network, demand, seed }: Scenario): string =>
  JSON.stringify([network, demand, demand.file === undefined ? seed : null]);

/** Checks runs and names them. No worker can start until it is done, so it prepares only those that hold anything new. */
class JobMaker {
  private readonly networks = new NetworkCache();
  private readonly demandHashes = new Map<string, string>();

  constructor(
    private readonly warnings: Warnings,
    private readonly signal: AbortSignal | undefined,
  ) {}

  async jobsOf({ settings, scenarios }: Variant): Promise<Job[]> {
    const jobs: Job[] = [];
    let setup: string | undefined;
    for (const scenario of scenarios) {
      const label = [...settings, `seed=${scenario.seed}`].join(' ');
      const name = demandNameOf(scenario);
      let demand = this.demandHashes.get(name);
      // A run's rides between zones get their places from the seed, and the map is cut at those places.
      const isPlacedBySeed = scenario.demand.file !== undefined && isRun(scenario.demand.file);
      if (setup === undefined || demand === undefined || isPlacedBySeed) {
        const run = await this.prepare(scenario, label);
        setup = setupHashOf(run);
        demand = demandHashOf(run);
        this.demandHashes.set(name, demand);
      }
      jobs.push({ id: jobId(setup, demand, scenario.seed), label, scenario });
    }
    return jobs;
  }

  private async prepare(scenario: Scenario, label: string): Promise<PreparedRun> {
    await setImmediate();
    this.signal?.throwIfAborted();
    const run = await prepareRun(scenario, { networks: this.networks });
    for (const warning of run.warnings) this.warnings.add(warning, label);
    return run;
  }
}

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

/** The plan less the jobs of these ids, and less the combinations that then have none. */
export function withoutJobs({ keys, variants, jobs }: Plan, ids: Pick<ReadonlySet<string>, 'has'>): Plan {
  const kept = (some: readonly Job[]): Job[] => some.filter(({ id }) => !ids.has(id));
  const left = variants.map((variant) => ({ ...variant, jobs: kept(variant.jobs) }));
  return { keys, variants: left.filter((variant) => variant.jobs.length > 0), jobs: kept(jobs) };
}
