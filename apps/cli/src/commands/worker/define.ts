import type { Command } from 'commander';
import { CREDENTIALS_HELP, gather, natsRequired, waitOption, type NatsFlags } from '../../terminal/flags.js';

export interface WorkerFlags extends NatsFlags {
  readonly policy?: string[];
}

export function defineWorker(program: Command): void {
  program
    .command('worker')
    .description('Drive shuttles for live runs, and do the jobs of sweeps, until stopped.')
    .addOption(natsRequired())
    .option('--policy <file>', 'a policy of your own that runs may ask for; may be repeated', gather)
    .addOption(waitOption('a server'))
    .addHelpText('after', `\n${CREDENTIALS_HELP}`)
    .addHelpText('after', '\nExample:\n  shuttles worker --nats nats://127.0.0.1:4222')
    .action(async (flags: WorkerFlags) => (await import('./action.js')).worker(flags));
}
