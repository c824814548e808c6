import { checkPointCount, damaged } from '../map-faults.js';
import type { Part, Shape } from './layer.js';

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
export function parseShp(bytes: Buffer, file: string): Part[][] {
  if (bytes.length < HEADER_BYTES || bytes.toString('hex', 0, 4) !== SHP_MARK) {
    throw damaged(file, 'this does not start as a shapefile does');
  }
  const end = bytes.readUInt32BE(24) * 2;
  if (end > bytes.length) throw damaged(file, `the file should have ${end} bytes, and has ${bytes.length}`);

  const records: Part[][] = [];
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

function parseRecord(record: Buffer): Part[] | null {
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
  const parts: Part[] = [];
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
