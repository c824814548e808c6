import type { Command } from 'commander';
import { CREDENTIALS_HELP, natsRequired, waitOption, type NatsFlags } from '../../terminal/flags.js';

export interface StreamsFlags extends NatsFlags {
  readonly remove?: string[];
  readonly json?: boolean;
}

export function defineStreams(program: Command): void {
  program
    .command('streams')
    .description('List the streams that runs and sweeps have left on a NATS server, or remove some.')
    .addOption(natsRequired())
    .option('--remove <names...>', 'remove these streams, unless one is in use')
    .addOption(waitOption('a server'))
    .option('--json', 'print the streams as JSON')
    .addHelpText('after', `\n${CREDENTIALS_HELP}`)
    .addHelpText('after', '\nExample:\n  shuttles streams --nats nats://127.0.0.1:4222')
    .action(async (flags: StreamsFlags) => (await import('./action.js')).streams(flags));
}
