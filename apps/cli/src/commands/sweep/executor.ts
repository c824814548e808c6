import { InputError } from '@shuttles/core';
import type { Executor } from '@shuttles/sweep';
import { clusterOptions, failAndExit } from '../../terminal/cluster-options.js';
import type { SweepFlags } from './define.js';

/** Undefined for the sweep's own threads. */
export async function executorFor(flags: SweepFlags): Promise<Executor | undefined> {
  const { nats } = flags;
  if (nats === undefined) {
    const stray = (['lease', 'wait', 'replicas'] as const).find((name) => flags[name] !== undefined);
    if (stray === undefined) return undefined;
    throw new InputError({
      place: `--${stray}`,
      problem: 'it only applies with --nats.',
      remedy: 'Add --nats, or leave it out.',
    });
  }
  const execute = (await import('@shuttles/cluster')).onWorkers(clusterOptions({ ...flags, nats }));
  return (jobs, options) => execute(jobs, options).catch(failAndExit);
}
