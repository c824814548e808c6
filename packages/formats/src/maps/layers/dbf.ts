import { isUtf8 } from 'node:buffer';
import { InputError } from '@shuttles/core';
import { checkPointCount, damaged } from '../map-faults.js';
import type { Tags } from '../tags/road-tags.js';

const FIELD_BYTES = 32;
const END_OF_FIELDS = 0x0d;
const DELETED = 0x2a;

type Decode = (bytes: Buffer) => string;

interface DbfField {
  readonly name: string;
  readonly type: string;
  readonly start: number;
  readonly end: number;
}

/** A .cpg says `UTF-8`, `1252`, `ANSI 1251`, `88591` or the like. Without one, text is UTF-8 if it can be. */
async function decoderFor(cpg: string | undefined, file: string): Promise<Decode> {
  const name = (cpg ?? '').trim().replace(/^(ansi|oem) */i, '');
  if (/^(utf-?8|65001)$/i.test(name)) return (bytes) => bytes.toString('utf8');
  if (/^(system)?$/i.test(name)) return (bytes) => bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  const { default: iconv } = await import('iconv-lite');
  const encoding = name.replace(/^8859/, 'iso8859');
  if (iconv.encodingExists(encoding)) return (bytes) => iconv.decode(bytes, encoding);
  const problem = `its .cpg names "${name.slice(0, 40)}", which is not a known encoding`;
  throw new InputError({ file, problem, remedy: 'Write a name such as UTF-8 or 1252 in the .cpg, or delete it.' });
}

function fieldsOf(header: Buffer, decode: Decode): DbfField[] {
  const fields: DbfField[] = [];
  for (let at = FIELD_BYTES; at + FIELD_BYTES <= header.length && header[at] !== END_OF_FIELDS; at += FIELD_BYTES) {
    const [name = ''] = decode(header.subarray(at, at + 11)).split('\0');
    const start = fields.at(-1)?.end ?? 1;
    const type = header.toString('latin1', at + 11, at + 12);
    fields.push({ name: name.trim().toLowerCase(), type, start, end: start + header.readUInt8(at + 16) });
  }
  return fields;
}

function valueOf(row: Buffer, { type, start, end }: DbfField, decode: Decode): string {
  let last = end;
  while (last > start && row[last - 1]! <= 0x20) last--;
  const text = last === start ? '' : decode(row.subarray(start, last)).trim();
  if (type === 'L') return /^[ty]/i.test(text) ? 'yes' : /^[fn]/i.test(text) ? 'no' : '';
  if (type !== 'N' && type !== 'F') return text;
  // A missing number is written as stars.
  return text.startsWith('*') ? '' : text.replace(/\.0*$/, '');
}

/** The rows of a .dbf as text; null for a row that is marked as deleted. */
export async function parseDbf(bytes: Buffer, cpg: string | undefined, file: string): Promise<(Tags | null)[]> {
  if (bytes.length < FIELD_BYTES) throw damaged(file, 'its .dbf has no header');
  const [count, headerBytes, rowBytes] = [bytes.readUInt32LE(4), bytes.readUInt16LE(8), bytes.readUInt16LE(10)];
  const decode = await decoderFor(cpg, file);
  const fields = fieldsOf(bytes.subarray(0, headerBytes), decode);
  const fits = (fields.at(-1)?.end ?? 1) <= rowBytes && fields.every(({ start, end }) => end > start);
  if (!fits || headerBytes + count * rowBytes > bytes.length) {
    throw damaged(file, `its .dbf does not hold the ${count} rows that it announces`);
  }
  checkPointCount(count, file);
  return Array.from({ length: count }, (_, index) => {
    const row = bytes.subarray(headerBytes + index * rowBytes, headerBytes + (index + 1) * rowBytes);
    if (row[0] === DELETED) return null;
    const cells = fields.map((field): [string, string] => [field.name, valueOf(row, field, decode)]);
    return new Map(cells.filter(([, value]) => value !== ''));
  });
}
