import { Option, type Command } from 'commander';
import { gather } from '../../terminal/flags.js';
import type { RunFlags } from '../run/define.js';

export interface ForkFlags extends RunFlags {
  readonly at?: string;
  readonly seq?: string;
  readonly without?: string[];
  readonly withoutShuttle?: string[];
}

export function defineFork(program: Command): void {
  program
    .command('fork')
    .description("Keep a run's past, change something, and decide the rest again.")
    .argument('<run>', 'the folder of a run')
    .addOption(new Option('--at <time>', 'keep it up to a time: 07:15, 07:15:30 or seconds').conflicts('seq'))
    .option('--seq <n>', 'keep it up to the end of the step that holds event n')
    .requiredOption('--out <run>', 'the folder to record into')
    .option(
      '--set <key=value>',
      'change seed, policy.*, or fleet.size, idle, sightRadius or dwell; may be repeated',
      gather,
    )
    .option('--seed <n>', 'the same as --set seed=n')
    .option('--without <id>', 'a passenger who does not come; may be repeated', gather)
    .option('--without-shuttle <id>', 'a shuttle that finishes its rides and takes no more; may be repeated', gather)
    .option('--policy <file>', 'a JavaScript module with a policy of your own')
    .option('--force', 'replace a run that is already there')
    .option('--json', 'print the figures as JSON')
    .addHelpText(
      'after',
      '\nExample:\n  shuttles fork runs/example --at 08:00 --set policy.maxAngle=30 --out runs/wider',
    )
    .action(async (parent: string, flags: ForkFlags) => (await import('./action.js')).fork(parent, flags));
}
