import type { Command } from 'commander';

export function defineCompress(program: Command): void {
  program
    .command('compress')
    .description("Keep a finished run's log in a quarter of the room. Every command still opens it, and so does gzip.")
    .argument('<run...>', 'the folder of a run, or several')
    .option('--json', 'print the files and their sizes as JSON')
    .addHelpText('after', '\nExample:\n  shuttles compress runs/example')
    .action(async (runs: string[], flags: { json?: boolean }) => (await import('./action.js')).compress(runs, flags));
}
