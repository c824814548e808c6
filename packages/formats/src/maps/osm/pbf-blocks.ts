import { inflateSync } from 'node:zlib';
import { InputError } from '@shuttles/core';
import { PbfReader } from 'pbf';
import { streamBytes } from '../../files/read-file.js';
import { damaged, decoding } from '../map-faults.js';

// The format's own limits.
const MOST_HEADER_BYTES = 64 * 1024;
const MOST_BLOCK_BYTES = 32 * 1024 * 1024;

export interface Block {
  readonly type: string;
  readonly data: Uint8Array;
  readonly place: string;
}

/** Calls `read` for each field of a protobuf message; a field that it leaves unread is skipped. */
export function forEachField(message: Uint8Array, read: (field: number, reader: PbfReader) => unknown): void {
  new PbfReader(message).readFields((field, _, reader) => void read(field, reader), null);
}

function parseHeader(bytes: Uint8Array): { type: string; size: number } {
  const header = { type: '', size: 0 };
  forEachField(bytes, (field, reader) => {
    if (field === 1) header.type = reader.readString();
    if (field === 3) header.size = reader.readVarint();
  });
  return header;
}

function unpack(blob: Uint8Array, file: string): Uint8Array {
  let data: Uint8Array | undefined;
  forEachField(blob, (field, reader) => {
    if (field === 1) data = reader.readBytes();
    if (field === 3) data = inflateSync(reader.readBytes(), { maxOutputLength: MOST_BLOCK_BYTES });
  });
  if (data !== undefined) return data;
  const remedy = 'Rewrite it with "osmium cat", which uses zlib.';
  throw new InputError({ file, problem: 'a block is empty, or compressed with something other than zlib', remedy });
}

/** The blocks of a .osm.pbf, decompressed one at a time. */
export async function* pbfBlocks(file: string): AsyncGenerator<Block> {
  let pending: Buffer = Buffer.alloc(0);
  let count = 1;

  function takeBlock(): Block | null {
    const place = `block ${count}`;
    if (pending.length < 4) return null;
    const start = 4 + pending.readUInt32BE(0);
    if (start > MOST_HEADER_BYTES) throw damaged(file, 'the header is larger than the format allows', place);
    if (pending.length < start) return null;
    const { type, size } = decoding(file, place, () => parseHeader(pending.subarray(4, start)));
    if (!(size > 0 && size <= MOST_BLOCK_BYTES)) throw damaged(file, 'the format allows no block of this size', place);
    if (pending.length < start + size) return null;
    const data = decoding(file, place, () => unpack(pending.subarray(start, start + size), file));
    pending = pending.subarray(start + size);
    count++;
    return { type, data, place };
  }

  for await (const chunk of streamBytes(file)) {
    pending = Buffer.concat([pending, chunk]);
    for (let block = takeBlock(); block !== null; block = takeBlock()) yield block;
  }
  if (pending.length > 0) throw damaged(file, 'the file ends in the middle of a block', `block ${count}`);
}
