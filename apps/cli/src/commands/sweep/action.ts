import { counted } from '@shuttles/replay/internal';
import { meansTable, runSweep, type Sweep } from '@shuttles/sweep';
import manifest from '../../../package.json' with { type: 'json' };
import { print, printJson, warn } from '../../terminal/output.js';
import { table } from '../../terminal/table.js';
import { warmUpQuickly } from '../../warm-up.js';
import type { SweepFlags } from './define.js';
import { executorFor } from './executor.js';
import { whileSweeping } from './progress.js';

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
    table(outputs, 'll'),
  ].join('\n\n');
}

export async function sweep(file: string | undefined, flags: SweepFlags): Promise<void> {
  warmUpQuickly();
  const { out, vary, seeds, set, policy: policyFile, workers, force } = flags;
  const options = { out, vary, seeds, set, policyFile, workers, force, release: manifest.version, onWarning: warn };
  const executor = await executorFor(flags);
  const result = await whileSweeping((watch) => runSweep(file, { ...options, executor, ...watch }));
  if (flags.json) printJson(result);
  else print(sweepText(result));
}
