import type { Command } from 'commander';

export interface ExplainFlags {
  readonly passenger?: string;
  readonly seq?: string;
  readonly policy?: string;
  readonly json?: boolean;
}

export function defineExplain(program: Command): void {
  program
    .command('explain')
    .description("Decide one step again, and show every shuttle's offer or why it made none.")
    .argument('<run>', 'the folder of a run')
    .option('--passenger <id>', 'the decision that took this passenger, or else the last that refused them')
    .option('--seq <n>', 'the decision that holds event n')
    .option('--policy <file>', 'the module of the policy of your own that made the run')
    .option('--json', 'print the explanation as JSON')
    .addHelpText('after', '\nExample:\n  shuttles explain runs/example --passenger P49')
    .action(async (folder: string, flags: ExplainFlags) => (await import('./action.js')).explainRun(folder, flags));
}
