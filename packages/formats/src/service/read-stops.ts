import { stat } from 'node:fs/promises';
import { InputError, type RoadMap } from '@shuttles/core';
import { grouped, groupedCount, quoted, type ServiceStop } from '@shuttles/core/internal';
import type { Kerbs } from '@shuttles/roads/internal';
import { decodePieces } from '../files/decode-text.js';
import { limits } from '../files/limits.js';
import { streamBytes } from '../files/read-file.js';
import type { XmlElement } from '../files/xml.js';
import { openFolder, openZip } from '../maps/file-set.js';
import { readLayerPoints } from '../maps/read-buildings.js';
import { readDelimited } from '../tables/delimited.js';
import { readTable } from '../tables/read-table.js';
import { Table } from '../tables/table.js';
import { Sites, type Site, type SiteColumnNames } from './sites.js';

export interface StopsReading {
  readonly stops: readonly ServiceStop[];
  readonly warnings: readonly string[];
}

interface ListedStop {
  readonly id: string | undefined;
  readonly name: string | undefined;
  readonly site: Site;
}

const orStop = (...names: string[]): string[] => [...names.map((name) => `stop_${name}`), ...names];
const [ID_COLUMNS, NAME_COLUMNS] = [[...orStop('id'), 'stop', 'ref'], orStop('name')];
const SITE_COLUMNS: SiteColumnNames = {
  node: [...orStop('node', 'node_id', 'node_index'), 'geometry', 'the_geom', 'wkt'],
  link: orStop('link', 'link_id'),
  lon: orStop('lon', 'longitude', 'lng', 'long'),
  lat: orStop('lat', 'latitude'),
  x: orStop('x'),
  y: orStop('y'),
};
const KNOWN_NAMES = [ID_COLUMNS, NAME_COLUMNS, ...Object.values(SITE_COLUMNS)].flat();

const FORMATS =
  "Give a table with node, or lon and lat; a GTFS feed or its stops.txt; GeoJSON or a shapefile; or MATSim's stops.";

function tableStops(table: Table, sites: Sites, warnings: string[]): ListedStop[] {
  if (table.findColumn(...Object.values(SITE_COLUMNS).flat()) === undefined)
    throw table.missingColumn("a stop's place", FORMATS);
  const [id, name, type] = [ID_COLUMNS, NAME_COLUMNS, ['location_type']].map((names) => table.findColumn(...names));
  const siteOf = sites.readerFor(table, SITE_COLUMNS);
  const stops: ListedStop[] = [];
  let others = 0;
  table.forEachRow((row) => {
    // In GTFS, 1 to 4 are stations, their entrances and their passages. Their platforms have rows of their own.
    if (/^[1-4](?:[.,]0)?$/.test(table.text(row, type))) return void (others += 1);
    const site = siteOf(row);
    if (site === undefined) throw table.fault(row, 'the stop has no place', 'Fill it in, or remove the row.');
    stops.push({ id: table.text(row, id), name: table.text(row, name), site });
  });
  warnings.push(...table.warnings);
  if (others > 0)
    warnings.push(`${table.file}: left out ${groupedCount(others, 'row')} whose location_type is not a stop's.`);
  return stops;
}

async function matsimStops(file: string, sites: Sites): Promise<ListedStop[]> {
  const stops: ListedStop[] = [];
  function stopFacility(stop: XmlElement): void {
    const link = stop.find('linkRefId');
    const onLink = link === undefined ? undefined : sites.onLink(link);
    // A stop of a bus or tram may be on a link that cars do not use.
    const site = typeof onLink === 'number' ? onLink : sites.atXY(stop.number('x'), stop.number('y'));
    stops.push({ id: stop.need('id'), name: stop.find('name'), site });
  }
  const { readXml } = await import('../files/xml.js');
  await readXml(file, { roots: ['transitSchedule'], remedy: FORMATS, visit: { stopFacility } });
  return stops;
}

async function layerStops(file: string, map: RoadMap, sites: Sites): Promise<ListedStop[]> {
  return (await readLayerPoints(file, map, 'stops')).map(({ id: own, columns, ...point }) => {
    const [id, name] = [ID_COLUMNS, NAME_COLUMNS].map((names) => names.map((key) => columns.get(key)).find(Boolean));
    return { id: id ?? own, name, site: sites.near(point, 'it') };
  });
}

async function startOfFile(file: string): Promise<string> {
  for await (const chunk of streamBytes(file)) return chunk.toString('latin1', 0, 4096);
  return '';
}

async function stopsIn(file: string, map: RoadMap, sites: Sites, warnings: string[]): Promise<ListedStop[]> {
  const isFolder = (await stat(file).catch(() => undefined))?.isDirectory();
  const start = isFolder ? '' : await startOfFile(file);
  const files = isFolder ? await openFolder(file) : start.startsWith('PK\x03') ? await openZip(file) : undefined;
  const inFeed = files?.names.find((name) => /(?:^|\/)stops\.txt$/i.test(name));
  if (files !== undefined && inFeed !== undefined) {
    const path = `${file}/${inFeed}`;
    const text = decodePieces([await files.read(inFeed)], { file: path, warn: (warning) => warnings.push(warning) });
    const grid = await readDelimited(text, path, KNOWN_NAMES);
    return grid === undefined ? [] : tableStops(new Table(path, grid, {}, []), sites, warnings);
  }
  // Past any byte-order mark, white space and the zeros of UTF-16.
  const first = /[!-~]/.exec(start)?.[0];
  const isShapefile = start.startsWith('\0\0\x27\x0a') || files?.names.some((name) => /\.shp$/i.test(name));
  if (isShapefile || first === '{') return layerStops(file, map, sites);
  if (isFolder) throw new InputError({ file, problem: 'the folder holds no stops.txt', remedy: FORMATS });
  return first === '<' ? matsimStops(file, sites) : tableStops(await readTable(file, KNOWN_NAMES), sites, warnings);
}

/** Reads the places where people may board and alight, going by the file's content. Those off the map are counted. */
export async function readStops(file: string, kerbs: Kerbs, maxSnap: number): Promise<StopsReading> {
  const warnings: string[] = [];
  const listed = await stopsIn(file, kerbs.original, await Sites.on(kerbs, maxSnap), warnings);
  const stops: ServiceStop[] = [];
  let firstOffMap: string | undefined;
  listed.forEach(({ id: given, name = '', site }, index) => {
    const id = (given || String(index + 1)).slice(0, limits.idCharacters);
    if (typeof site === 'number') stops.push({ id, name: name.slice(0, limits.idCharacters), node: site });
    else firstOffMap ??= `The first is stop ${quoted(id)}: ${site.offMap}.`;
  });
  if (listed.length === 0) throw new InputError({ file, problem: 'it lists no stop', remedy: FORMATS });
  if (stops.length === 0) {
    const remedy = 'Check that the file and the map are of one place, or raise demand.maxSnap.';
    throw new InputError({ file, problem: `none of its stops is on the map. ${firstOffMap}`, remedy });
  }
  if (firstOffMap !== undefined) {
    const count = `${grouped(listed.length - stops.length)} of ${grouped(listed.length)}`;
    warnings.push(`${file}: ${count} stops are off the map, and left out. ${firstOffMap}`);
  }
  return { stops, warnings };
}
