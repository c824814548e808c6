import { setImmediate } from 'node:timers/promises';
import { NetworkCache, prepareRun, type PreparedRun, type Scenario } from '@shuttles/runner';
import { demandHashOf, jobId, setupHashOf, type Job } from '../jobs/job.js';
import type { Variant } from './grid.js';
import type { Warnings } from './warnings.js';

/** What decides a run's passengers. A file's are the same for every seed. */
const demandNameOf = ({ network, demand, seed }: Scenario): string =>
  JSON.stringify([network, demand, demand.file === undefined ? seed : null]);

/** Checks runs and names them. No worker can start until it is done, so it prepares only those that hold anything new. */
export class JobMaker {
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
      if (setup === undefined || demand === undefined) {
        const run = await this.prepare(scenario, label);
        setup ??= setupHashOf(run);
        demand ??= demandHashOf(run);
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
