import { Option, type Command } from 'commander';

export interface DebugFlags {
  readonly at?: string;
  readonly seq?: string;
  readonly policy?: string;
  readonly json?: boolean;
}

export function defineDebug(program: Command): void {
  program
    .command('debug')
    .description('Step through a run, forwards and backwards. Type `help` at its prompt, or pipe commands in.')
    .argument('<run>', 'the folder of a run')
    .addOption(new Option('--at <time>', 'start at a time: 07:15, 07:15:30 or seconds').conflicts('seq'))
    .option('--seq <n>', 'start at event number n')
    .option('--policy <file>', 'for `explain`: the module of the policy of your own that made the run')
    .option('--json', 'answer each command with one line of JSON')
    .addHelpText('after', '\nExample:\n  shuttles debug runs/example --at 07:15')
    .action(async (folder: string, flags: DebugFlags) => (await import('./action.js')).debug(folder, flags));
}
