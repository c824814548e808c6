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
    .argument(
      '<source>',
      "a table of rides (CSV, TSV, Parquet or .xlsx, packed or not), or a simulator's result folder",
    )
    .requiredOption('--out <run>', 'the folder to record into')
    .option(
      '--network <path>',
      'the map that they were made on (default: nodes.csv and edges.csv beside them, or none)',
    )
    .addOption(choice('--one-way <rule>', 'with ignore, every road but a roundabout is two-way', ['respect', 'ignore']))
    .addOption(
      choice('--turns <rule>', "whether estimated routes obey the map's forbidden turns", ['respect', 'ignore']),
    )
    .addOption(
      choice('--vehicle-type <type>', 'whose access rules hold on the map (default: car)', ['car', 'taxi', 'bus']),
    )
    .option('--crs <system>', 'the coordinate system of x and y, and of the map in place of what it says')
    .option('--cost-per-km <x>', 'the cost of a kilometre, shared by those aboard (default: 1)', amount)
    .option('--currency <code>', "the currency of all fares (default: the record's own, or EUR)")
    .option('--force', 'replace a run that is already there')
    .option('--json', 'print the figures as JSON')
    .optionsGroup('For a table of rides:')
    .option('--column <name=header>', "the file's name for a column; may be repeated", addColumn)
    .option('--drop <column>', 'leave a column out of the run; may be repeated', (name, names: string[] = []) => [
      ...names,
      name,
    ])
    .option('--strict', 'stop at rows that cannot be rides, in place of setting them aside')
    .option('--zones <file>', "the zones' names and shapes: a shapefile or GeoJSON")
    .option('--zone-id <column>', "the column of that file which holds the zones' ids")
    .option('--time-zone <name>', 'that of the local clock, such as America/New_York')
    .addOption(
      choice('--distance-unit <unit>', "that of the lengths, where the column's name does not say", [
        'm',
        'km',
        'mi',
        'ft',
      ]),
    )
    .addOption(choice('--snap <to>', 'where a coordinate goes on the map (default: street)', ['street', 'node']))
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
      '\nExamples:\n  shuttles import yellow_tripdata_2024-01.parquet --zones taxi_zones.zip --out runs/january\n  shuttles import rides.csv --network city.osm.pbf --out runs/may --cost-per-km 1.2',
    )
    .action(async (source: string, flags: ImportFlags) => (await import('./action.js')).importTrips(source, flags));
}
