import { InputError } from '@shuttles/core';
import { decodeText } from '../../files/decode-text.js';
import type { FileSet } from '../file-set.js';
import { checkPointCount, damaged } from '../map-faults.js';
import { parseDbf } from './dbf.js';
import type { Layer, ShapePart, Shape } from './layer.js';

const SHP_MARK = '0000270a';
const HEADER_BYTES = 100;
const POINT_BYTES = 16;

/** By the last digit of the type; the tens add heights or measures after the x and y that we read. */
const SHAPES = new Map<number, Shape>([
  [3, 'line'],
  [5, 'polygon'],
]);
const POINT = 1;
const MULTIPATCH = 31;

/** The parts of each record in a .shp. Every length in it is checked, so that a cut file cannot pass for a whole one. */
function parseShp(bytes: Buffer, file: string): ShapePart[][] {
  if (bytes.length < HEADER_BYTES || bytes.toString('hex', 0, 4) !== SHP_MARK) {
    throw damaged(file, 'this does not start as a shapefile does');
  }
  const end = bytes.readUInt32BE(24) * 2;
  if (end > bytes.length) throw damaged(file, `the file should have ${end} bytes, and has ${bytes.length}`);

  const records: ShapePart[][] = [];
  let points = 0;
  for (let at = HEADER_BYTES; at < end;) {
    const next = at + 8 > end ? Infinity : at + 8 + bytes.readUInt32BE(at + 4) * 2;
    const parts = next > end ? null : parseRecord(bytes.subarray(at + 8, next));
    if (parts === null) throw damaged(file, 'the shape makes no sense', `record ${records.length}`);
    points += parts.reduce((sum, part) => sum + part.coordinates.length / 2, 0) || 1;
    checkPointCount(points, file);
    records.push(parts);
    at = next;
  }
  return records;
}

function parseRecord(record: Buffer): ShapePart[] | null {
  if (record.length < 4) return null;
  const type = record.readUInt32LE(0);
  if (type > MULTIPATCH) return null;
  if (type % 10 === POINT && type !== MULTIPATCH) {
    const coordinates = readPoints(record, 4, 1);
    return coordinates && [{ shape: 'point', coordinates }];
  }
  const shape = SHAPES.get(type % 10);
  if (shape === undefined) return [];
  if (record.length < 44) return null;

  const [partCount, pointCount] = [record.readUInt32LE(36), record.readUInt32LE(40)];
  const all = readPoints(record, 44 + 4 * partCount, pointCount);
  if (all === null) return null;
  const startOf = (part: number): number => (part < partCount ? record.readUInt32LE(44 + 4 * part) : pointCount);
  const parts: ShapePart[] = [];
  for (let part = 0; part < partCount; part++) {
    if (startOf(part) > startOf(part + 1)) return null;
    parts.push({ shape, coordinates: all.slice(2 * startOf(part), 2 * startOf(part + 1)) });
  }
  return parts;
}

function readPoints(record: Buffer, at: number, count: number): number[] | null {
  if (at + count * POINT_BYTES > record.length) return null;
  const coordinates = Array.from({ length: 2 * count }, (_, i) => record.readDoubleLE(at + 8 * i));
  return coordinates.every(Number.isFinite) ? coordinates : null;
}

export type LayerRole = 'roads' | 'buildings' | 'stops' | 'zones';

const LAYER_NAMES: Record<LayerRole, RegExp> = {
  roads: /road|street|highway/i,
  buildings: /building/i,
  zones: /zone|area/i,
  stops: /stop/i,
};

const shapefilesIn = ({ names }: FileSet): string[] =>
  names.filter((name) => /\.shp$/i.test(name) && !/(^|\/)\._/.test(name));

/** The only shapefile of a folder or zip, or the only one that is named for its role. */
export function chooseShapefile(files: FileSet, role: LayerRole, file: string): string {
  const all = shapefilesIn(files);
  const [chosen, rival] =
    all.length === 1 ? all : all.filter((name) => LAYER_NAMES[role].test(name.split('/').at(-1)!));
  if (chosen !== undefined && rival === undefined) return chosen;
  const problem =
    all.length === 0 ? 'there is no .shp in it' : `it holds several shapefiles: ${all.slice(0, 20).join(', ')}`;
  throw new InputError({ file, problem, remedy: `Name the file that holds the ${role}, unpacked if need be.` });
}

export async function readShapefile(files: FileSet, name: string, file: string, remarks: string[]): Promise<Layer> {
  const stem = name.replace(/\.shp(\.gz)?$/i, '');
  const beside = async (extension: string): Promise<Buffer | undefined> => files.find(`${stem}.${extension}`);
  const textBeside = async (extension: string): Promise<string | undefined> => {
    const bytes = await beside(extension);
    return (bytes && (await decodeText(bytes, { file: `${file} (its .${extension})` })).trim()) || undefined;
  };

  const shapes = parseShp(await files.read(name), file);
  const dbf = await beside('dbf');
  if (dbf === undefined) remarks.push(`${file} has no .dbf beside it, so it was read without its columns.`);
  const rows = dbf ? await parseDbf(dbf, await textBeside('cpg'), file) : shapes.map(() => new Map<string, string>());
  if (rows.length !== shapes.length) {
    throw damaged(file, `it has ${shapes.length} shapes, and its .dbf ${rows.length} rows`);
  }
  const features = rows.flatMap((columns, record) => (columns ? { record, columns, parts: shapes[record]! } : []));
  return { features, crs: await textBeside('prj'), credit: undefined };
}
