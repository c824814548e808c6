import { InvalidArgumentError, Option, type Command } from 'commander';

export interface ViewOptions {
  readonly port?: number;
  readonly follow?: boolean;
  readonly open: boolean;
  readonly export?: string;
  readonly force?: boolean;
  readonly passenger?: string;
  readonly tariff?: string;
  readonly policy?: string;
  readonly json?: boolean;
}

function portNumber(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Give a port from 1 to 65535, or 0 for any free one.');
}

export function defineView(program: Command): void {
  program
    .command('view')
    .description('Open a run in the browser: map, timeline, events and fares')
    .argument('<run>', 'the folder of a run')
    .argument('[other]', 'a second run, to see beside it on one clock')
    .option('--port <n>', 'the port on 127.0.0.1; 0 picks a free one (default: 7420 if it is free)', portNumber)
    .option('--follow', 'show the run as it is written')
    .option('--no-open', 'only print the address')
    .addOption(
      new Option('--export <file.html>', 'write one HTML file that works offline').conflicts(['port', 'follow']),
    )
    .option('--force', 'let --export replace a file')
    .option('--passenger <id>', "open at this passenger's fare")
    .option('--tariff <file>', 'check each charge against this tariff file, or example')
    .option('--policy <file>', 'the module of the policy of your own that made the run, to explain and fork it')
    .option('--json', 'print the address, or the file written, as JSON')
    .addHelpText(
      'after',
      '\nExample:\n  shuttles view runs/example\n  shuttles view runs/example --export example.html\n  shuttles view runs/example runs/wider',
    )
    .action(async (run: string, other: string | undefined, options: ViewOptions) =>
      (await import('./action.js')).view(other === undefined ? [run] : [run, other], options),
    );
}
