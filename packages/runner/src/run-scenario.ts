import type { Summary } from '@shuttles/replay';
import { simulateShared } from '@shuttles/sim/internal';
import { prepareRun, type PreparedRun, type PrepareOptions } from './prepare/prepare-run.js';
import { recordRun, summariseSteps, type WatchOptions } from './record/record-run.js';
import { checkDestination, type Destination } from './record/run-folder.js';
import type { Written } from '@shuttles/core/internal/keys';
import { loadScenario, type LoadScenarioOptions } from './scenario/load-scenario.js';

export interface SimulateOptions extends Partial<Destination>, WatchOptions {}
export interface RunOptions extends SimulateOptions, LoadScenarioOptions, PrepareOptions {}

/** Simulates a prepared run. With `out` it is recorded there; without, only its summary is kept. */
export function runPrepared(
  run: PreparedRun,
  { out, force, signal, onProgress }: SimulateOptions = {},
): Promise<Summary> {
  const watch: WatchOptions = {
    signal,
    onProgress: (progress) => onProgress?.({ ...progress, trips: run.demand.length }),
  };
  return out === undefined
    ? summariseSteps(simulateShared(run), watch)
    : recordRun(run.roadMap, simulateShared(run), { out, force, ...watch });
}

/** Loads, prepares and simulates a scenario: a file, an object with the same keys or, with neither, the example. */
export async function runScenario(source?: string | Written, options: RunOptions = {}): Promise<Summary> {
  const scenario = await loadScenario(source, options);
  if (options.out !== undefined) checkDestination({ out: options.out, force: options.force });
  const run = await prepareRun(scenario, options);
  for (const warning of run.warnings) options.onWarning?.(warning);
  return runPrepared(run, options);
}
