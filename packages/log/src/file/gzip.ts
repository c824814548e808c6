import { promisify } from 'node:util';
import { constants, crc32, deflateRaw, inflateRawSync } from 'node:zlib';
import { InputError } from '@shuttles/core';
import { joinBytes, RESTORE_THE_LOG, type ByteSource } from '../lines.js';

// A seekable file is one ordinary gzip member (RFC 1952) whose blocks are deflated each on its own.
// The extra field of its header, which other readers pass over, holds the subfield "Sh":
// the size (6 bytes), the size of a block (4), and for each block its packed size (4) and its CRC-32 (4).

const OPENING = [0x1f, 0x8b, 8];
const HAS_EXTRA_FIELD = 4;
const UNKNOWN_SYSTEM = 255;
const SUBFIELD = 'Sh';
const AT = {
  flags: 3,
  system: 9,
  extraLength: 10,
  subfield: 12,
  subfieldLength: 14,
  size: 16,
  blockSize: 22,
  table: 26,
};
const ENTRY_BYTES = 8;
const TRAILER_BYTES = 8;
/** The extra field holds 64 KB. A larger file gets larger blocks. */
const MOST_BLOCKS = 8000;
const LEAST_BLOCK_BYTES = 128 * 1024;
const MOST_BLOCK_BYTES = 64 * 1024 * 1024;
const BLOCKS_AT_A_TIME = 8;

type Bytes = Pick<ByteSource, 'name' | 'size' | 'read'>;

const headerOf = (file: Bytes): Buffer => Buffer.from(file.read(0, Math.min(file.size, AT.table)));

export const isGzip = (file: Bytes): boolean => headerOf(file).subarray(0, OPENING.length).equals(Buffer.from(OPENING));

export const damagedGzip = (file: string, detail: string): InputError =>
  new InputError({ file, problem: `it cannot be decompressed: ${detail}.`, remedy: RESTORE_THE_LOG });

/** Writes the bytes of `source` as a seekable gzip file. Blocks are deflated on Node's pool of threads. */
export async function writeSeekableGzip(
  source: Bytes,
  write: (bytes: Uint8Array, position: number) => void,
  signal?: AbortSignal,
): Promise<void> {
  const blockSize = Math.max(LEAST_BLOCK_BYTES, Math.ceil(source.size / MOST_BLOCKS));
  const count = Math.max(1, Math.ceil(source.size / blockSize));
  const header = Buffer.alloc(AT.table + count * ENTRY_BYTES);
  header.set([...OPENING, HAS_EXTRA_FIELD]);
  header[AT.system] = UNKNOWN_SYSTEM;
  header.writeUInt16LE(header.length - AT.subfield, AT.extraLength);
  header.write(SUBFIELD, AT.subfield);
  header.writeUInt16LE(header.length - AT.size, AT.subfieldLength);
  header.writeUIntLE(source.size, AT.size, 6);
  header.writeUInt32LE(blockSize, AT.blockSize);

  let checksum = 0;
  const pack = (block: number): Promise<Buffer> => {
    const bytes = source.read(block * blockSize, Math.min(source.size, (block + 1) * blockSize));
    checksum = crc32(bytes, checksum);
    header.writeUInt32LE(crc32(bytes), AT.table + block * ENTRY_BYTES + 4);
    const finishFlush = block === count - 1 ? constants.Z_FINISH : constants.Z_SYNC_FLUSH;
    return promisify(deflateRaw)(bytes, { finishFlush, chunkSize: LEAST_BLOCK_BYTES });
  };
  let position = header.length;
  for (let first = 0; first < count; first += BLOCKS_AT_A_TIME) {
    signal?.throwIfAborted();
    const packing = Array.from({ length: Math.min(BLOCKS_AT_A_TIME, count - first) }, (_, at) => pack(first + at));
    for (const [at, packed] of (await Promise.all(packing)).entries()) {
      header.writeUInt32LE(packed.length, AT.table + (first + at) * ENTRY_BYTES);
      write(packed, position);
      position += packed.length;
    }
  }
  const trailer = Buffer.alloc(TRAILER_BYTES);
  trailer.writeUInt32LE(checksum, 0);
  trailer.writeUInt32LE(source.size % 2 ** 32, 4);
  write(trailer, position);
  write(header, 0);
}

/** The bytes inside a seekable gzip file; undefined for any other, and for one whose table does not fit it. */
export function readSeekableGzip(file: Bytes): Bytes | undefined {
  const header = headerOf(file);
  if (header.length < AT.table || header[AT.flags] !== HAS_EXTRA_FIELD) return undefined;
  if (header.toString('latin1', AT.subfield, AT.subfieldLength) !== SUBFIELD) return undefined;
  const size = header.readUIntLE(AT.size, 6);
  const blockSize = header.readUInt32LE(AT.blockSize);
  const count = Math.ceil(size / blockSize);
  const tableEnd = AT.subfield + header.readUInt16LE(AT.extraLength);
  if (tableEnd !== AT.table + count * ENTRY_BYTES || tableEnd > file.size || blockSize > MOST_BLOCK_BYTES)
    return undefined;
  const table = Buffer.from(file.read(AT.table, tableEnd));
  const starts = [tableEnd];
  for (let block = 0; block < count; block++) starts.push(starts[block]! + table.readUInt32LE(block * ENTRY_BYTES));
  if (starts[count]! + TRAILER_BYTES !== file.size) return undefined;

  function unpack(block: number): Uint8Array {
    const packed = file.read(starts[block]!, starts[block + 1]!);
    try {
      const options = { finishFlush: constants.Z_SYNC_FLUSH, chunkSize: blockSize + 64, maxOutputLength: blockSize };
      const bytes = inflateRawSync(packed, options);
      const whole = bytes.length === Math.min(blockSize, size - block * blockSize);
      if (whole && crc32(bytes) === table.readUInt32LE(block * ENTRY_BYTES + 4)) return bytes;
    } catch {
      // Reported below.
    }
    throw damagedGzip(file.name, `the block at byte ${starts[block]} is damaged`);
  }

  let latest = { block: -1, bytes: new Uint8Array() as Uint8Array };
  function read(start: number, end: number): Uint8Array {
    const pieces: Uint8Array[] = [];
    for (let block = Math.floor(start / blockSize); block * blockSize < Math.min(end, size); block++) {
      if (latest.block !== block) latest = { block, bytes: unpack(block) };
      pieces.push(latest.bytes.subarray(Math.max(0, start - block * blockSize), end - block * blockSize));
    }
    return joinBytes(pieces);
  }
  return { name: file.name, size, read };
}
