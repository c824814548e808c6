import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '@shuttles/core';
import { readMap, type MapOptions, type RideTableOptions } from '@shuttles/formats';
import { limits, readFleetPyResults, readRideTable, type Recording } from '@shuttles/formats/internal';
import type { Summary } from '@shuttles/replay';
import { createRoads } from '@shuttles/roads';
import { tariffOf } from '../prepare/settings.js';
import { describeMap } from '../record/map-file.js';
import { recordRun, type RecordOptions } from '../record/record-run.js';
import { checkDestination } from '../record/run-folder.js';
import { decode } from '../scenario/origin.js';
import { demandDefaults, Pricing } from '../scenario/scenario-keys.js';
import { stepsOfRecording } from './recording-events.js';

export interface ImportOptions extends RecordOptions {
  /** The map that the trips were made on; by default, the nodes.csv and edges.csv beside them. */
  readonly network?: ({ readonly file?: string | undefined } & Pick<MapOptions, 'oneWay' | 'crs'>) | undefined;
  /** As in a scenario. */
  readonly tariff?: { readonly costPerKm?: number | undefined; readonly currency?: string | undefined } | undefined;
  /** How to read a table of rides. A FleetPy folder needs none of it. */
  readonly table?: Partial<RideTableOptions> | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

function isFolder(source: string): boolean {
  if (existsSync(source)) return statSync(source).isDirectory();
  const remedy = 'Name a FleetPy result folder, or a file of rides.';
  throw new InputError({ file: source, problem: 'there is no such file or folder', remedy });
}

function checkSize(file: string, { rows, vehicles }: Recording): void {
  if (rows.length === 0)
    throw new InputError({ file, problem: 'there are no rides in it', remedy: 'Add rows below the header.' });
  if (vehicles.length <= limits.fleetSize) return;
  const problem = `it names more vehicles than the limit of ${limits.fleetSize.toLocaleString('en')}`;
  throw new InputError({ file, problem, remedy: 'Check that the vehicle column names vehicles, and not rides.' });
}

function mapBeside(source: string, fleetPy: boolean): string {
  const folder = fleetPy ? source : dirname(source);
  if (existsSync(join(folder, 'nodes.csv'))) return folder;
  const remedy = 'Add --network with the map that they were made on.';
  throw new InputError({ file: source, problem: 'these trips come with no map', remedy });
}

function refuseTableSettings(folder: string, table: Partial<RideTableOptions>): void {
  const [key] = Object.entries(table).find(([name, value]) => name !== 'nameSetting' && value !== undefined) ?? [];
  if (key === undefined) return;
  const problem = `${table.nameSetting?.(key) ?? key} is for a table of rides, and this is a folder`;
  throw new InputError({ file: folder, problem, remedy: 'Leave it out for a FleetPy result folder, or name a file.' });
}

/** Makes a run of trips recorded elsewhere: a FleetPy result folder, or an operator's table of rides. */
export async function importRun(source: string, options: ImportOptions): Promise<Summary> {
  const { network = {}, table = {}, onWarning, onProgress } = options;
  const tariff = tariffOf(decode(Pricing, options.tariff ?? {}, { lines: [], flags: [] }));
  const fleetPy = isFolder(source);
  if (fleetPy) refuseTableSettings(source, table);
  checkDestination(options);

  const { map, warnings } = await readMap(network.file ?? mapBeside(source, fleetPy), network);
  const roads = createRoads(map);
  const maxSnap = table.maxSnap ?? demandDefaults.maxSnap;
  const recording = await (fleetPy
    ? readFleetPyResults(source, map, roads)
    : readRideTable(source, map, roads, { ...table, maxSnap }));
  checkSize(source, recording);
  for (const warning of [...warnings, ...recording.warnings]) onWarning?.(warning);

  const inputs = {
    network: { oneWay: network.oneWay ?? 'respect' },
    import: fleetPy ? { format: 'fleetpy' } : { format: 'table', maxSnap },
  };
  const steps = stepsOfRecording(recording, { map: describeMap(map), inputs, tariff, roads });
  const trips = recording.rows.length;
  return recordRun(map, steps, { ...options, onProgress: (progress) => onProgress?.({ ...progress, trips }) });
}
