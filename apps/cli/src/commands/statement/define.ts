import type { Command } from 'commander';
import type { StatementFlags } from './action.js';

export function defineStatement(program: Command): void {
  program
    .command('statement')
    .description("Write one rider's fare with its proof, from a sealed run. It holds nobody else's trip.")
    .argument('<run>', 'the folder of a sealed run')
    .requiredOption('--passenger <id>', 'whose ride')
    .requiredOption('--out <file>', 'FILE.json, or FILE.html for a printable page that checks itself offline')
    .addHelpText('after', '\nExample:\n  shuttles statement runs/example --passenger P49 --out p49.html')
    .action(async (run: string, flags: StatementFlags) => (await import('./action.js')).statement(run, flags));
}
