import { Option, type Command } from 'commander';
import type { DiffFlags } from './action.js';

export function defineDiff(program: Command): void {
  program
    .command('diff')
    .description('Show where two runs part, and how their fares and figures differ.')
    .argument('<run>', 'the folder of a run')
    .argument('<run2>', 'the run to compare with it, such as a fork, or a run that had the first as its demand')
    .option('--all', 'list every passenger whose trip changed, not only the first ten')
    .addOption(new Option('--csv', 'print a line for each passenger whose trip changed').conflicts('json'))
    .option('--json', 'print every change as JSON')
    .addHelpText('after', '\nExample:\n  shuttles diff runs/example runs/what-if')
    .action(async (run: string, run2: string, flags: DiffFlags) =>
      (await import('./action.js')).diff(run, run2, flags),
    );
}
