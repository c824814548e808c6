import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, type RoadMap } from '@shuttles/core';
import type { MapOptions } from '../maps/map-options.js';
import { readMap } from '../maps/read-map.js';
import { settingName } from '../trips/trip-table.js';
import { isFleetPyFolder, readFleetPyResults } from './fleetpy.js';
import type { Recording } from './recording.js';
import { readRideTable, type RideTableRequest } from './ride-table.js';
import { isSumoFolder, readSumoResults } from './sumo.js';

/** A program that leaves its results in a folder. */
interface FolderReader {
  readonly name: string;
  holds(folder: string): Promise<boolean>;
  read(folder: string, needMap: () => Promise<RoadMap>, network: RecordRequest['network']): Promise<Recording>;
}

const folderReaders: readonly FolderReader[] = [
  {
    name: 'a FleetPy result folder',
    holds: isFleetPyFolder,
    read: async (folder, needMap) => readFleetPyResults(folder, await needMap()),
  },
  {
    name: "a folder of SUMO's outputs",
    holds: isSumoFolder,
    read: (folder, _, network) => readSumoResults(folder, network),
  },
];

const SOURCES = `Name ${folderReaders.map(({ name }) => name).join(', ')}, or a file of rides.`;

export interface RecordRequest extends Omit<RideTableRequest, 'map' | 'crs'> {
  readonly network: { readonly file?: string | undefined } & MapOptions;
}

async function readerOf(folder: string, { table }: RecordRequest): Promise<FolderReader> {
  const [key] = Object.entries(table).find(([name, value]) => name !== 'nameSetting' && value !== undefined) ?? [];
  if (key !== undefined) {
    const problem = `${settingName(table, key)} is for a table of rides, and this is a folder`;
    throw new InputError({ file: folder, problem, remedy: 'Leave it out for a result folder, or name a file.' });
  }
  for (const reader of folderReaders) if (await reader.holds(folder)) return reader;
  throw new InputError({ file: folder, problem: 'the folder holds no results of a known kind', remedy: SOURCES });
}

/** Reads trips that were recorded elsewhere. Their map is the one named, or the nodes.csv and edges.csv beside them. */
export async function readRecord(source: string, request: RecordRequest): Promise<Recording> {
  if (!existsSync(source))
    throw new InputError({ file: source, problem: 'there is no such file or folder', remedy: SOURCES });
  const { network } = request;
  const reader = statSync(source).isDirectory() ? await readerOf(source, request) : undefined;
  const folder = reader ? source : dirname(source);
  const mapFile = network.file ?? (existsSync(join(folder, 'nodes.csv')) ? folder : undefined);
  const warnings: string[] = [];
  async function needMap(): Promise<RoadMap> {
    if (mapFile === undefined) {
      const remedy = 'Add --network with the map that they were made on.';
      throw new InputError({ file: source, problem: 'these trips come with no map', remedy });
    }
    const reading = await readMap(mapFile, network);
    warnings.push(...reading.warnings);
    return reading.map;
  }
  const recording = await (reader
    ? reader.read(source, needMap, network)
    : readRideTable(source, {
        ...request,
        map: mapFile === undefined ? undefined : await needMap(),
        crs: network.crs,
      }));
  if (recording.rowCount > 0) return { ...recording, warnings: [...warnings, ...recording.warnings] };
  throw new InputError({ file: source, problem: 'there are no rides in it', remedy: 'Add rows below the header.' });
}
