import { Option, type Command } from 'commander';
import { gather, numberFrom } from '../../terminal/flags.js';

export interface AuditFlags {
  readonly passenger?: string;
  readonly example?: boolean;
  readonly tariff?: readonly string[];
  readonly by?: string;
  readonly top?: number;
  readonly check?: boolean;
  readonly flagged?: boolean;
  readonly csv?: boolean;
  readonly json?: boolean;
}

const ONE_RECEIPT = ['passenger', 'example'];

export function defineAudit(program: Command): void {
  program
    .command('audit')
    .description("Show how one fare was derived, or a run's whole ledger; with a tariff, check each charge.")
    .argument('<run>', 'the folder of a run')
    .option('--passenger <id>', "this passenger's receipt, or why nobody picked them up")
    .addOption(new Option('--example', 'the receipt of a well-shared ride').conflicts('passenger'))
    .option('--tariff <file>', 'set each charge against this tariff file, or example; give two to compare them', gather)
    .addOption(
      new Option(
        '--flagged',
        'list only fares above their quote or solo fare, and late arrivals; with a tariff, doubtful fares, the worst first',
      ).conflicts(ONE_RECEIPT),
    )
    .addOption(
      new Option('--top <count>', 'with a tariff, list only so many of the worst')
        .argParser(numberFrom(1, 1e9, 'whole number'))
        .conflicts(ONE_RECEIPT),
    )
    .addOption(
      new Option(
        '--by <column>',
        'with a tariff, totals by hour, day, vehicle, zone or a column of the record',
      ).conflicts(ONE_RECEIPT),
    )
    .option('--check', 'with a tariff, exit 1 if any fare is overcharged or undercharged')
    .addOption(new Option('--csv', 'print the ledger as CSV').conflicts([...ONE_RECEIPT, 'json']))
    .option('--json', 'print the receipt or the ledger as JSON')
    .addHelpText(
      'after',
      '\nExample:\n  shuttles audit runs/example --passenger 17\n  shuttles audit runs/example --flagged\n  shuttles audit runs/taxis --tariff nyc-meter --flagged',
    )
    .action(async (run: string, flags: AuditFlags) => (await import('./action.js')).audit(run, flags));
}
