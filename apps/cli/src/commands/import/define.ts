import { InvalidArgumentError, Option, type Command } from 'commander';
import type { ImportFlags } from './action.js';

function amount(text: string): number {
  if (/^\d{1,12}(?:\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Write a number of 0 or more, with a point before any decimals.');
}

function addColumn(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, column, header] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (column !== undefined && header !== undefined) return { ...earlier, [column]: header };
  throw new InvalidArgumentError("Write our name and then the file's, such as vehicle=Bus.");
}

const choice = (flags: string, description: string, choices: string[]): Option =>
  new Option(flags, description).choices(choices);

export function defineImport(program: Command): void {
  program
    .command('import')
    .description('Turn trips recorded elsewhere into a run.')
    .argument('<source>', 'a FleetPy result folder, or a table of rides: CSV, TSV or .xlsx, gzipped or not')
    .requiredOption('--out <run>', 'the folder to record into')
    .option('--network <path>', 'the map that the trips were made on (default: nodes.csv and edges.csv beside them)')
    .addOption(choice('--one-way <rule>', 'with ignore, every road but a roundabout is two-way', ['respect', 'ignore']))
    .option('--crs <system>', "the map's coordinate system, in place of what it says")
    .option('--cost-per-km <x>', 'the cost of a kilometre, shared by those aboard (default: 1)', amount)
    .option('--currency <code>', 'the currency of all fares (default: EUR)')
    .option('--force', 'replace a run that is already there')
    .option('--json', 'print the figures as JSON')
    .optionsGroup('For a table of rides:')
    .option('--column <name=header>', "the file's name for a column; may be repeated", addColumn)
    .option('--max-snap <metres>', 'a place farther from any road is off the map (default: 250)', amount)
    .option('--sheet <name>', 'the sheet of a workbook')
    .option('--encoding <name>', 'the code page of a file that is not Unicode')
    .addOption(choice('--decimal-mark <mark>', 'what stands before decimals', ['point', 'comma']))
    .addOption(choice('--date-order <order>', 'how to read 03/04/2026', ['dmy', 'mdy', 'ymd']))
    .addOption(
      choice('--time-unit <unit>', 'what a plain number means', ['seconds', 'minutes', 'hours', 'spreadsheet', 'unix']),
    )
    .addOption(choice('--swap-coordinates <answer>', 'whether longitude columns hold latitudes', ['true', 'false']))
    .addHelpText(
      'after',
      '\nExample:\n  shuttles import rides.csv --network city.osm.pbf --out runs/may --cost-per-km 1.2',
    )
    .action(async (source: string, flags: ImportFlags) => (await import('./action.js')).importTrips(source, flags));
}
