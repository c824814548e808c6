import { closeSync, constants, fstatSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { constants as zlib, gunzipSync } from 'node:zlib';
import { InputError } from '@shuttles/core';
import { Gunzip } from 'fflate';
import { chunksOf, NEWLINE, type ByteSource } from '../lines.js';
import { damagedGzip, isGzip, readSeekableGzip } from './gzip.js';

const CHUNK_BYTES = 1024 * 1024;
const OPENING_BYTES = 200;
const POLL_MILLISECONDS = 50;
/** A log is a fifth hashes, which do not compress. Past this, the file is something else, and could fill the disk. */
const MOST_EXPANSION = 100;
const ALWAYS_ALLOWED_BYTES = 64 * 1024 * 1024;

/** A file as it was when it was opened, decompressed if need be. There is nothing to close. */
export interface ByteFile extends ByteSource {
  /** Differs after any change to the file, and for any copy of it. */
  readonly stamp: string;
  /** A `stream` is gzipped with no table of blocks, so opening it decompresses all of it. */
  readonly compression: 'none' | 'seekable' | 'stream';
}

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** A file descriptor, or an InputError that says why there is none. */
export function openForReading(file: string): number {
  const refusal = (problem: string): InputError =>
    new InputError({ file, problem, remedy: 'Check the path, and that you may read the file.' });
  let descriptor: number;
  try {
    // Without O_NONBLOCK, opening a named pipe would wait for ever.
    descriptor = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
  } catch (error) {
    throw refusal(codeOf(error) === 'ENOENT' ? 'there is no such file.' : `it cannot be read (${codeOf(error)}).`);
  }
  if (fstatSync(descriptor).isFile()) return descriptor;
  closeSync(descriptor);
  throw refusal('it is not a file.');
}

/** The bytes of an open file from `start` to `end`; fewer where the file ends sooner. */
export function readRange(descriptor: number, start: number, end: number): Buffer {
  const bytes = Buffer.allocUnsafe(Math.max(0, end - start));
  let filled = 0;
  while (filled < bytes.length) {
    const count = readSync(descriptor, bytes, filled, bytes.length - filled, start + filled);
    if (count === 0) break;
    filled += count;
  }
  return bytes.subarray(0, filled);
}

function withFile<Result>(file: string, use: (descriptor: number) => Result): Result {
  const descriptor = openForReading(file);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** A restarted writer may cut an unfinished line and write another, so a follower takes whole lines only. */
function wholeLinesOf(chunk: Buffer): Buffer {
  const end = chunk.lastIndexOf(NEWLINE) + 1;
  return end === 0 && chunk.length === CHUNK_BYTES ? chunk : chunk.subarray(0, end);
}

/** The bytes of a file as it grows. With `follow` they end only by `signal`, or when the reader stops asking. */
export async function* growingChunks(
  file: string,
  start: number,
  follow: boolean | undefined,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  const descriptor = openForReading(file);
  try {
    for (let position = start; !signal?.aborted;) {
      const { size, nlink } = fstatSync(descriptor);
      if (follow && size < position) throw new Error(`${file} was cut short while it was being followed.`);
      const bytes = readRange(descriptor, position, Math.min(size, position + CHUNK_BYTES));
      const chunk = follow ? wholeLinesOf(bytes) : bytes;
      position += chunk.length;
      if (chunk.length > 0) yield chunk;
      else if (!follow) return;
      else if (nlink === 0) throw new Error(`${file} was removed or replaced while it was being followed.`);
      await (chunk.length > 0 ? setImmediate() : setTimeout(POLL_MILLISECONDS));
    }
  } finally {
    closeSync(descriptor);
  }
}

/** A file's bytes as they are stored. It is opened for each read. */
export function storedFile(file: string): ByteFile {
  const { ino, size, mtimeNs, ctimeNs } = withFile(file, (descriptor) => fstatSync(descriptor, { bigint: true }));
  return {
    name: file,
    size: Number(size),
    stamp: [ino, size, mtimeNs, ctimeNs].join(' '),
    compression: 'none',
    read: (start, end) =>
      withFile(file, (descriptor) => {
        const now = fstatSync(descriptor, { bigint: true });
        if (now.ino === ino && now.size >= end) return readRange(descriptor, start, end);
        throw new Error(`${file} was replaced or cut short while it was open. Open the run again.`);
      }),
    follow: (start, signal) => growingChunks(file, start, true, signal),
  };
}

/** Node's own zlib cannot stream without waiting, and a run is opened in one call. */
function gunzip(file: ByteFile, descriptor: number): number {
  let size = 0;
  const pieces: Uint8Array[] = [];
  const stream = new Gunzip((piece) => void pieces.push(piece));
  for (let start = 0; start < file.size; start += CHUNK_BYTES / 16) {
    const end = Math.min(file.size, start + CHUNK_BYTES / 16);
    const packed = file.read(start, end);
    try {
      stream.push(packed, end === file.size);
    } catch (error) {
      throw damagedGzip(file.name, (error as Error).message);
    }
    for (const piece of pieces.splice(0)) {
      writeFileSync(descriptor, piece);
      size += piece.length;
    }
    if (size > ALWAYS_ALLOWED_BYTES + MOST_EXPANSION * end) {
      throw damagedGzip(file.name, `it grows more than ${MOST_EXPANSION} times, which no run does`);
    }
  }
  return size;
}

const temporaryFiles = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));

/** Into a temporary file that has no name, so that it goes however the process ends. */
function decompressed(file: ByteFile): Pick<ByteSource, 'size' | 'read'> {
  const path = join(tmpdir(), `shuttles-${crypto.randomUUID()}`);
  let descriptor = -1;
  try {
    descriptor = openSync(path, 'wx+', 0o600);
    rmSync(path);
    const size = gunzip(file, descriptor);
    const read = (start: number, end: number): Uint8Array => readRange(descriptor, start, end);
    temporaryFiles.register(read, descriptor);
    return { size, read };
  } catch (cause) {
    if (descriptor >= 0) closeSync(descriptor);
    if (codeOf(cause) === undefined) throw cause;
    const remedy = 'Set TMPDIR to a folder with room, or gunzip the file.';
    throw new Error(`${file.name} cannot be decompressed into ${tmpdir()} (${codeOf(cause)}).\n${remedy}`, { cause });
  }
}

/** Opens a file of a run, gzipped or not. Its content tells which. */
export function openBytes(path: string): ByteFile {
  const file = storedFile(path);
  if (!isGzip(file)) return file;
  const seekable = readSeekableGzip(file);
  const { size, read } = seekable ?? decompressed(file);
  return {
    ...file,
    size,
    read,
    compression: seekable ? 'seekable' : 'stream',
    // A compressed file does not grow.
    async *follow(start, signal) {
      for (const chunk of chunksOf({ size, read }, start)) {
        if (signal?.aborted) return;
        yield chunk;
        await setImmediate();
      }
    },
  };
}

/** The first bytes of a file, gzipped or not, without decompressing all of it. */
export function openingOf(path: string): Buffer {
  const file = storedFile(path);
  if (!isGzip(file)) return Buffer.from(file.read(0, Math.min(file.size, OPENING_BYTES)));
  try {
    // The header alone may take 64 KB.
    const packed = file.read(0, Math.min(file.size, 68 * 1024));
    return gunzipSync(packed, { finishFlush: zlib.Z_SYNC_FLUSH }).subarray(0, OPENING_BYTES);
  } catch (error) {
    throw damagedGzip(path, (error as Error).message);
  }
}
