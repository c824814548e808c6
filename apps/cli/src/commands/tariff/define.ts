import type { Command } from 'commander';

export function defineTariff(program: Command): void {
  program
    .command('tariff')
    .description('List the example tariffs; or check one tariff and print it, to start your own from.')
    .argument('[tariff]', 'a tariff file, or the name of an example')
    .addHelpText('after', '\nExample:\n  shuttles tariff distance-and-time > town.yaml')
    .action(async (name: string | undefined) => (await import('./action.js')).tariff(name));
}
