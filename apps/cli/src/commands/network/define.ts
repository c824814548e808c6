import { InvalidArgumentError, Option, type Command } from 'commander';
import type { NetworkFlags } from './action.js';

function positiveNumber(text: string): number {
  const value = Number(text);
  if (value > 0 && value < Infinity) return value;
  throw new InvalidArgumentError(`"${text}" is not a number above 0.`);
}

export function defineNetwork(program: Command): void {
  program
    .command('network')
    .description('Show what a road file holds, and what was dropped, joined or guessed.')
    .argument(
      '<path>',
      'OpenStreetMap, GeoJSON, a shapefile, a MATSim or SUMO network, a folder with nodes.csv and edges.csv, or a run',
    )
    .addOption(
      new Option('--one-way <rule>', 'with ignore, every road but a roundabout is two-way')
        .choices(['respect', 'ignore'])
        .default('respect'),
    )
    .addOption(new Option('--turns <rule>', 'with ignore, no turn is forbidden').choices(['respect', 'ignore']))
    .addOption(new Option('--vehicle <kind>', "whose rules apply; by default, a car's").choices(['car', 'taxi', 'bus']))
    .option('--speed-factor <x>', 'multiply every speed', positiveNumber)
    .option('--speed-by-lanes <list>', "km/h for 1, 2, … lanes, in place of the file's speeds", (list) =>
      list.split(',').map(positiveNumber),
    )
    .option('--crs <system>', 'the coordinate system: an EPSG code, a PROJ string, WKT, or "metres"')
    .option('--json', 'print the report as JSON')
    .addHelpText('after', '\nExample:\n  shuttles network city.osm.pbf --one-way ignore')
    .action(async (path: string, flags: NetworkFlags) => (await import('./action.js')).network(path, flags));
}
