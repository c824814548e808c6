import { stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '@shuttles/core';
import { quoted } from '@shuttles/core/internal';
import { streamBytes } from '../files/read-file.js';
import { xmlRootOf } from '../files/xml.js';
import { openFolder, openZip, type FileSet } from './file-set.js';
import { tableIn } from './graphs/graph-folder.js';
import { isNetworkJson } from './graphs/network-json.js';
import type { Layer } from './layers/layer.js';
import type { LayerRole } from './layers/shapefile.js';
import { isObject, readJson, type JsonObject } from './read-json.js';

/** What a path turned out to hold. */
export type MapSource =
  | { readonly format: 'folder'; readonly files: FileSet; readonly folder: string }
  | { readonly format: 'shapefile' | 'geojson'; readonly layer: Layer }
  | { readonly format: 'network-json'; readonly json: JsonObject }
  | { readonly format: 'osm-json'; readonly elements: readonly unknown[] }
  | { readonly format: 'osm-xml' | 'osm-pbf' | 'matsim' | 'sumo' };

const FORMATS =
  'Give OpenStreetMap (.osm.pbf, .osm, .osm.gz), GeoJSON, a shapefile (.shp or .zip), a MATSim or SUMO network, or a folder with nodes.csv and edges.csv.';

const XML_FORMATS = new Map<string | undefined, 'matsim' | 'sumo'>([
  ['network', 'matsim'],
  ['net', 'sumo'],
]);

const BY_GDAL = 'ogr2ogr -t_srs EPSG:4326 roads.geojson FILE';
const BY_OSMIUM = 'osmium cat FILE -o roads.osm.pbf';
const ONE_LAYER = ' Of several layers, name that of the roads after it.';

/** Formats that are not read: how each begins, and the command that converts it. */
const CONVERTIBLE = [
  { mark: 'SQLite format 3', name: 'a GeoPackage, or another SQLite database', command: BY_GDAL, note: ONE_LAYER },
  { mark: 'fgb\x03', name: 'FlatGeobuf', command: BY_GDAL, note: '' },
  { mark: '\xff\xe0\x04o5m', name: 'OpenStreetMap as o5m', command: BY_OSMIUM, note: '' },
];

function unknownFormat(file: string, start: string): InputError {
  const known = CONVERTIBLE.find(({ mark }) => start.startsWith(mark));
  if (known === undefined) {
    const problem = start.startsWith('BZh')
      ? 'bzip2 is not read, so unpack it first'
      : 'this is not a map in a known format';
    return new InputError({ file, problem, remedy: FORMATS });
  }
  // A name that a shell could misread is left for the user to write.
  const command = /^[\w./][\w./-]*$/.test(file) ? known.command.replace('FILE', file) : known.command;
  return new InputError({
    file,
    problem: `this is ${known.name}, which is not read`,
    remedy: `Convert it with "${command}".${known.note}`,
  });
}

/** The first bytes, once decompressed, as one character each. */
async function startOf(file: string): Promise<string> {
  for await (const chunk of streamBytes(file)) return chunk.toString('latin1', 0, 4096);
  throw new InputError({ file, problem: 'the file is empty', remedy: FORMATS });
}

async function openShapefile(
  files: FileSet,
  name: string | undefined,
  file: string,
  role: LayerRole,
  remarks: string[],
): Promise<MapSource> {
  const { chooseShapefile, readShapefile } = await import('./layers/shapefile.js');
  const layer = await readShapefile(files, name ?? chooseShapefile(files, role, file), file, remarks);
  return { format: 'shapefile', layer };
}

async function openJson(file: string, remarks: string[]): Promise<MapSource> {
  const json = await readJson(file, (warning) => remarks.push(warning));
  if (isNetworkJson(json)) return { format: 'network-json', json };
  if (isObject(json) && Array.isArray(json['elements'])) {
    if (typeof json['remark'] === 'string')
      remarks.push(`${file} may be incomplete: Overpass says ${quoted(json['remark'])}.`);
    return { format: 'osm-json', elements: json['elements'] };
  }
  const { parseGeoJson } = await import('./layers/geojson.js');
  return { format: 'geojson', layer: parseGeoJson(json, file) };
}

async function openDirectory(folder: string, role: LayerRole, remarks: string[]): Promise<MapSource> {
  const files = await openFolder(folder);
  if (role === 'roads') {
    if (tableIn(files, 'nodes') ?? tableIn(files, 'edges')) return { format: 'folder', files, folder };
    if (files.names.includes('network.json')) return openJson(join(folder, 'network.json'), remarks);
    // FleetPy keeps a network's tables in base/.
    if (files.names.includes('base')) return openDirectory(join(folder, 'base'), role, remarks);
  }
  if (files.names.some((name) => /\.shp$/i.test(name))) return openShapefile(files, undefined, folder, role, remarks);
  throw new InputError({ file: folder, problem: 'the folder holds no nodes.csv and no shapefile', remedy: FORMATS });
}

/** Goes by a file's content, since downloads are often misnamed. */
export async function openSource(path: string, role: LayerRole, remarks: string[]): Promise<MapSource> {
  const stats = await stat(path).catch(() => undefined);
  if (stats?.isDirectory()) return openDirectory(path, role, remarks);
  if (stats && !stats.isFile())
    throw new InputError({ file: path, problem: 'this is not an ordinary file', remedy: FORMATS });

  const start = await startOf(path);
  if (start.startsWith('\0\0\x27\x0a')) {
    const name = basename(path);
    if (/\.shx$/i.test(name))
      throw new InputError({ file: path, problem: 'this is only an index', remedy: 'Name the .shp beside it.' });
    return openShapefile(await openFolder(dirname(path)), name, path, role, remarks);
  }
  if (start.startsWith('PK')) return openShapefile(await openZip(path), undefined, path, role, remarks);
  if (start.slice(0, 32).includes('OSMHeader')) return { format: 'osm-pbf' };
  // Past any byte-order mark, white space and the zeros of UTF-16.
  const first = /[!-~]/.exec(start)?.[0];
  if (first === '<') return { format: XML_FORMATS.get(await xmlRootOf(path)) ?? 'osm-xml' };
  if (first === '{' || first === '[') return openJson(path, remarks);
  if (/^(nodes|edges)\.csv$/i.test(basename(path))) return openDirectory(dirname(path), role, remarks);
  throw unknownFormat(path, start);
}
