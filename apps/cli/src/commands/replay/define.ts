import { Option, type Command } from 'commander';

export interface ReplayFlags {
  readonly at?: string;
  readonly seq?: string;
  readonly shuttle?: string;
  readonly passenger?: string;
  readonly type?: string[];
  readonly from?: string;
  readonly until?: string;
  readonly speed?: string;
  readonly follow?: boolean;
  readonly json?: boolean;
}

const gatherTypes = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(',')];

export function defineReplay(program: Command): void {
  program
    .command('replay')
    .description('Show the state of a run at a moment or, without one, its events as a stream.')
    .argument('<run>', 'the folder of a run')
    .addOption(new Option('--at <time>', 'the state at a time: 07:15, "2026-03-04 07:15" or seconds').conflicts('seq'))
    .option('--seq <n>', 'the state after event number n')
    .option('--shuttle <id>', 'only this shuttle')
    .option('--passenger <id>', 'only what concerns this passenger')
    .option('--type <types>', 'only events of these types, separated by commas', gatherTypes)
    .option('--from <time>', 'only events from this time on')
    .option('--until <time>', 'only events up to this time')
    .option('--speed <x>', 'pace the events at x seconds of the run to a real second')
    .option('--follow', 'wait for more events until the run finishes')
    .option('--json', 'print the state as JSON, or one JSON event a line')
    .addHelpText('after', '\nExample:\n  shuttles replay runs/example --at 07:15 --shuttle 3')
    .action(async (folder: string, flags: ReplayFlags) => (await import('./action.js')).replay(folder, flags));
}
