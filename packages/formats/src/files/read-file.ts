import { open, type FileHandle } from 'node:fs/promises';
import { InputError } from '@shuttles/core';
import { describeBytes, limits } from './limits.js';

const CHUNK_BYTES = 1 << 20;

const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

const tooLarge = (file: string, maxBytes: number, state: string): InputError =>
  new InputError({
    file,
    problem: `the file is larger than the limit of ${describeBytes(maxBytes)}${state}`,
    remedy: 'Check that it is the right file, or cut it down to the area and days that you need.',
  });

/** The faults of reading that a user can mend, as InputErrors; any other error as it is. */
function explain(error: unknown, file: string, maxBytes: number): unknown {
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  const fault = (problem: string, remedy: string): InputError => new InputError({ file, problem, remedy });
  if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP', 'ERR_INVALID_ARG_VALUE'].includes(code))
    return fault('there is no such file', 'Check the path and its spelling.');
  if (code === 'EISDIR') return fault('this is a folder, not a file', 'Name a file inside it.');
  if (code === 'EACCES' || code === 'EPERM') return fault('the file may not be read', 'Check its permissions.');
  if (code === 'ERR_BUFFER_TOO_LARGE') return tooLarge(file, maxBytes, ' once decompressed');
  if (code.startsWith('Z_')) return fault('the gzip data is damaged or cut short', 'Download or compress it again.');
  return error;
}

async function* bounded(chunks: AsyncIterable<Buffer>, maxBytes: number, refusal: () => Error): AsyncGenerator<Buffer> {
  let total = 0;
  for await (const chunk of chunks) {
    total += chunk.length;
    if (total > maxBytes) throw refusal();
    yield chunk;
  }
}

async function readStored(handle: FileHandle, path: string, maxBytes: number): Promise<Buffer> {
  const stats = await handle.stat();
  if (stats.size > maxBytes) throw tooLarge(path, maxBytes, '');
  if (stats.isFile()) return handle.readFile();
  // A pipe or a device states no size, and may never end.
  const chunks: Buffer[] = [];
  const stream = handle.createReadStream({ autoClose: false });
  for await (const chunk of bounded(stream, maxBytes, () => tooLarge(path, maxBytes, ''))) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** A whole file, decompressed if its content is gzip, whatever its name. */
export async function readBytes(path: string, maxBytes: number = limits.fileBytes): Promise<Buffer> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path);
    const stored = await readStored(handle, path, maxBytes);
    if (!isGzip(stored)) return stored;
    const { gunzipSync } = await import('node:zlib');
    return gunzipSync(stored, { maxOutputLength: maxBytes });
  } catch (error) {
    throw explain(error, path, maxBytes);
  } finally {
    await handle?.close();
  }
}

/** A pipe gives what it has at the moment, so a chunk is filled by as many reads as it takes. */
async function nextChunk(handle: FileHandle): Promise<Buffer> {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let filled = 0;
  for (let read = 1; read > 0 && filled < CHUNK_BYTES; filled += read)
    read = (await handle.read(chunk, filled, CHUNK_BYTES - filled, null)).bytesRead;
  return chunk.subarray(0, filled);
}

async function* chunksFrom(first: Buffer, handle: FileHandle): AsyncGenerator<Buffer> {
  for (let chunk = first; chunk.length > 0; chunk = await nextChunk(handle)) yield chunk;
}

/** A file in chunks, decompressed if its content is gzip. */
export async function* streamBytes(path: string, maxBytes: number = limits.streamBytes): AsyncGenerator<Buffer> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path);
    if ((await handle.stat()).size > maxBytes) throw tooLarge(path, maxBytes, '');
    const start = await nextChunk(handle);
    const stored = chunksFrom(start, handle);
    if (!isGzip(start)) return yield* bounded(stored, maxBytes, () => tooLarge(path, maxBytes, ''));
    const [{ createGunzip }, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')]);
    // The pipeline hands any failure on to its last stream, which is the one being read.
    const plain = pipeline(stored, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
    yield* bounded(plain, maxBytes, () => tooLarge(path, maxBytes, ' once decompressed'));
  } catch (error) {
    throw explain(error, path, maxBytes);
  } finally {
    await handle?.close();
  }
}
