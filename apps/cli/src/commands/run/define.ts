import type { Command } from 'commander';
import { gather } from '../../terminal/flags.js';

export interface RunFlags {
  readonly out: string;
  readonly seed?: string;
  readonly set?: string[];
  readonly policy?: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

export function defineRun(program: Command): void {
  program
    .command('run')
    .description('Simulate a scenario and record it as a run.')
    .argument('[scenario]', 'a YAML or JSON file; without one, the bundled example')
    .requiredOption('--out <run>', 'the folder to record into')
    .option('--seed <n>', "in place of the scenario's seed")
    .option('--set <key=value>', 'change a key of the scenario; may be repeated', gather)
    .option('--policy <file>', 'a JavaScript module with a policy of your own')
    .option('--force', 'replace a run that is already there')
    .option('--json', 'print the figures as JSON')
    .addHelpText('after', '\nExample:\n  shuttles run --out runs/fair --set policy.name=fair --set fleet.size=20')
    .action(async (scenario: string | undefined, flags: RunFlags) =>
      (await import('./action.js')).run(scenario, flags),
    );
}
