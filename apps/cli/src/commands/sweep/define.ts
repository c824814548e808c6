import { InvalidArgumentError, type Command } from 'commander';
import {
  gather,
  leaseOption,
  natsIfWanted,
  numberFrom,
  replicasOption,
  waitOption,
  type NatsFlags,
} from '../../terminal/flags.js';

export interface SweepFlags extends Partial<NatsFlags> {
  readonly out: string;
  readonly vary?: string[];
  readonly seeds?: number;
  readonly served?: number;
  readonly set?: string[];
  readonly policy?: string;
  readonly workers?: number;
  readonly force?: boolean;
  readonly json?: boolean;
}

/** 0.95, 95% and 95 are one share. */
function share(text: string): number {
  const number = Number(text.replace(/%$/, ''));
  if (!(number > 0 && number <= 100)) throw new InvalidArgumentError('Give a share such as 0.95 or 95%.');
  return text.endsWith('%') || number > 1 ? Number((number / 100).toFixed(8)) : number;
}

export function defineSweep(program: Command): void {
  program
    .command('sweep')
    .description('Run a scenario for many values and seeds: one table, means and plots.')
    .argument('[scenario]', 'a YAML or JSON file; without one, the bundled example')
    .requiredOption('--out <folder>', 'the folder for the results; the same command resumes there')
    .option('--vary <key=a,b,c>', 'the values of a scenario key; may be repeated', gather)
    .option(
      '--seeds <n>',
      "how many seeds, from the scenario's up (default: 1)",
      numberFrom(1, 100_000, 'whole number'),
    )
    .option('--served <share>', 'name the smallest fleet that serves this share, such as 95%', share)
    .option('--set <key=value>', 'change a key for every run; may be repeated', gather)
    .option('--policy <file>', 'a JavaScript module with a policy of your own')
    .option('--workers <n>', 'how many threads (default: one for each core)', numberFrom(1, 1024, 'whole number'))
    .addOption(natsIfWanted().conflicts('workers'))
    .addOption(leaseOption('job'))
    .addOption(waitOption('a server or a worker'))
    .addOption(replicasOption())
    .option('--force', 'discard the results that are already there')
    .option('--json', 'print the means and every run as JSON')
    .addHelpText(
      'after',
      '\nExample:\n  shuttles sweep --vary fleet.size=10,20,30 --vary policy.name=paper,fair --seeds 5 --out runs/fleet',
    )
    .action(async (scenario: string | undefined, flags: SweepFlags) =>
      (await import('./action.js')).sweep(scenario, flags),
    );
}
