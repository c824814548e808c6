import { InputError } from '@shuttles/core';
import { counted } from '@shuttles/replay/internal';
import {
  meansTable,
  runSweep,
  type Executor,
  type Sweep,
  type SweepOptions,
  type SweepProgress,
} from '@shuttles/sweep';
import { describeSmallestFleet } from '@shuttles/sweep/internal';
import { clusterOptions, failAndExit } from '../../terminal/flags.js';
import { inform, print, printJson, warn } from '../../terminal/output.js';
import { createBar, untilInterrupted } from '../../terminal/progress.js';
import { table } from '../../terminal/table.js';
import { warmUpQuickly } from '../../v8-flags.js';
import type { SweepFlags } from './define.js';

/** Undefined for the sweep's own threads. */
async function executorFor(flags: SweepFlags): Promise<Executor | undefined> {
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

/** Shows a bar on a terminal, and a line for each run elsewhere. */
async function whileSweeping<Result>(
  sweep: (watch: Pick<SweepOptions, 'signal' | 'onProgress'>) => Promise<Result>,
): Promise<Result> {
  const bar = await createBar('{bar} {value} of {total} runs  {duration_formatted}');
  function onProgress({ done, total, label }: SweepProgress): void {
    if (label === undefined) {
      if (done > 0) inform(`Resuming: ${done} of ${total} runs are done already.`);
      bar?.start(total, done);
    } else if (bar) bar.update(done);
    else inform(`${done} of ${total}: ${label}`);
  }
  try {
    return await untilInterrupted((signal) => sweep({ signal, onProgress }));
  } finally {
    bar?.stop();
  }
}

import manifest from '../../../package.json' with { type: 'json' };

function sweepText(result: Sweep): string {
  const { keys, combinations, files } = result;
  const rows = meansTable(result);
  const seeds = combinations[0]?.runs.length ?? 0;
  const outputs = [
    [files.report, 'plots, to open in a browser'],
    [files.table, 'every run, with the command that records it'],
    [files.means, 'every mean and interval'],
  ];
  return [
    table(rows, 'l'.repeat(keys.length).padEnd(rows[0]?.length ?? 0, 'r')),
    seeds > 1
      ? `Means of ${counted(seeds, 'seed')}, with 95% confidence intervals.`
      : 'One seed each; add --seeds 5 for confidence intervals.',
    ...(result.smallestFleets ? [result.smallestFleets.map(describeSmallestFleet).join('\n')] : []),
    table(outputs, 'll'),
  ].join('\n\n');
}

export async function sweep(file: string | undefined, flags: SweepFlags): Promise<void> {
  warmUpQuickly();
  const { out, vary, seeds, set, policy: policyFile, workers, force } = flags;
  const options = { out, vary, seeds, set, policyFile, workers, force, release: manifest.version, onWarning: warn };
  const executor = await executorFor(flags);
  const result = await whileSweeping((watch) =>
    runSweep(file, { ...options, executor, served: flags.served, ...watch }),
  );
  if (flags.json) printJson(result);
  else print(sweepText(result));
}
