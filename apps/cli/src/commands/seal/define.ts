import type { Command } from 'commander';
import type { SealFlags } from './action.js';

export function defineSeal(program: Command): void {
  program
    .command('seal')
    .description("Verify a run and sign it, so that each rider's fare can be proved to them alone.")
    .argument('<run>', 'the folder of a run')
    .requiredOption('--key <file>', 'an Ed25519 private key, in PEM')
    .option('--tariff <file>', 'price the statements under this tariff file, or example')
    .option('--json', 'print the seal as JSON, without the secret that salts the statements')
    .addHelpText(
      'after',
      '\nExample:\n  shuttles seal runs/example --key private.pem\n\nTo make the keys:\n  openssl genpkey -algorithm ed25519 -out private.pem\n  openssl pkey -in private.pem -pubout -out public.pem',
    )
    .action(async (run: string, flags: SealFlags) => (await import('./action.js')).seal(run, flags));
}
