import type { Command } from 'commander';
import type { SummaryFlags } from './action.js';

export function defineSummary(program: Command): void {
  program
    .command('summary')
    .description("Work out a run's figures from its log.")
    .argument('<run>', 'the folder of a run')
    .option('--write', 'also write passengers.csv, shuttles.csv and summary.json again')
    .option('--json', 'print the figures as JSON')
    .addHelpText('after', '\nExample:\n  shuttles summary runs/example --write')
    .action(async (run: string, flags: SummaryFlags) => (await import('./action.js')).summary(run, flags));
}
