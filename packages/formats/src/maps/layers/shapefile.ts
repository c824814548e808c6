import { InputError } from '@shuttles/core';
import { decodeText } from '../../files/decode-text.js';
import { damaged } from '../map-faults.js';
import type { FileSet } from '../file-set.js';
import { parseDbf } from './dbf.js';
import type { Layer } from './layer.js';
import { parseShp } from './shp.js';

export type LayerRole = 'roads' | 'buildings';

const LAYER_NAMES: Record<LayerRole, RegExp> = { roads: /road|street|highway/i, buildings: /building/i };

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
