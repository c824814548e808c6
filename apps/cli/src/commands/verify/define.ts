import { InvalidArgumentError, type Command } from 'commander';
import type { VerifyFlags } from './action.js';

function hash(text: string): string {
  if (/^[0-9a-f]{64}$/i.test(text.trim())) return text.trim();
  throw new InvalidArgumentError('A head is 64 hexadecimal digits, as printed when the run was recorded.');
}

export function defineVerify(program: Command): void {
  program
    .command('verify')
    .description("Check a log's integrity, its invariants and every fare; or a seal, or one rider's statement.")
    .argument('<run>', "the folder of a run, or a statement's .json or .html file")
    .option('--head <hash>', 'the hash that the last event must have, from a copy kept elsewhere', hash)
    .option('--key <file>', "the signer's public key, in PEM: also check the run's seal, or check the statement")
    .option('--decisions', 'also decide the whole run again, and name the first step that differs')
    .option('--policy <file>', 'with --decisions: the module of the policy of your own that made the run')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', '\nExample:\n  shuttles verify runs/example\n  shuttles verify p49.json --key public.pem')
    .action(async (run: string, flags: VerifyFlags) => (await import('./action.js')).verify(run, flags));
}
