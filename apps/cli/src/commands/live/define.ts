import { InvalidArgumentError, type Command } from 'commander';
import {
  CREDENTIALS_HELP,
  gather,
  leaseOption,
  natsRequired,
  numberFrom,
  replicasOption,
  waitOption,
  type NatsFlags,
} from '../../terminal/flags.js';
import type { RunFlags } from '../run/define.js';

export interface LiveFlags extends RunFlags, NatsFlags {
  readonly speed: number;
  readonly name?: string;
  readonly open?: boolean;
  readonly workers?: number;
  readonly keepStream?: boolean;
}

function someText(text: string): string {
  if (text !== '') return text;
  throw new InvalidArgumentError('Give a name such as trento.');
}

export function defineLive(program: Command): void {
  program
    .command('live')
    .description('Run a scenario in real time, with its shuttles on workers; restart it to carry on.')
    .argument('[scenario]', 'a YAML or JSON file; without one, the bundled example')
    .addOption(natsRequired())
    .requiredOption('--out <run>', 'the folder to record into')
    .option('--speed <x>', 'seconds of the run in each second', numberFrom(0.001, 1e9), 1)
    .option('--seed <n>', "in place of the scenario's seed")
    .option('--set <key=value>', 'change a key of the scenario; may be repeated', gather)
    .option('--policy <file>', 'a policy of your own; workers need the same file')
    .option('--open', 'take hails from other programs, until one closes the run')
    .option('--name <name>', "the run's name in subjects (default: its folder's)", someText)
    .option(
      '--workers <n>',
      'start the clock once so many have joined (default: 1)',
      numberFrom(1, 1e5, 'whole number'),
    )
    .addOption(leaseOption('shuttles'))
    .addOption(waitOption('a server or a worker'))
    .addOption(replicasOption())
    .option('--keep-stream', "leave the finished run's stream on the server")
    .option('--force', 'replace a run that is already there, finished or not')
    .option('--json', 'print the figures as JSON')
    .addHelpText('after', `\n${CREDENTIALS_HELP}`)
    .addHelpText('after', '\nExample:\n  shuttles live --nats nats://127.0.0.1:4222 --out runs/live --speed 300')
    .action(async (scenario: string | undefined, flags: LiveFlags) =>
      (await import('./action.js')).live(scenario, flags),
    );
}
