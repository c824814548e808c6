import { runWorker } from '@shuttles/cluster';
import { clusterOptions, failAndExit } from '../../terminal/flags.js';
import { untilInterrupted } from '../../terminal/progress.js';
import type { WorkerFlags } from './define.js';

export async function worker(flags: WorkerFlags): Promise<void> {
  const options = { ...clusterOptions(flags), policyFiles: flags.policy };
  await untilInterrupted((signal) => runWorker({ ...options, signal })).catch(failAndExit);
}
