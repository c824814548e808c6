import { Option, type Command } from 'commander';
import type { AuditFlags } from './action.js';

const ONE_RECEIPT = ['passenger', 'example'];

export function defineAudit(program: Command): void {
  program
    .command('audit')
    .description("Show how one fare was derived, leg by leg; or a run's whole ledger and its flags.")
    .argument('<run>', 'the folder of a run')
    .option('--passenger <id>', "this passenger's receipt, or why nobody picked them up")
    .addOption(new Option('--example', 'the receipt of a well-shared ride').conflicts('passenger'))
    .addOption(
      new Option('--flagged', 'list only fares above their quote or solo fare, and late arrivals').conflicts(
        ONE_RECEIPT,
      ),
    )
    .addOption(new Option('--csv', 'print the ledger as CSV').conflicts([...ONE_RECEIPT, 'json']))
    .option('--json', 'print the receipt or the ledger as JSON')
    .addHelpText(
      'after',
      '\nExample:\n  shuttles audit runs/example --passenger 17\n  shuttles audit runs/example --flagged',
    )
    .action(async (run: string, flags: AuditFlags) => (await import('./action.js')).audit(run, flags));
}
