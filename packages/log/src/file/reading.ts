import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { InputError, type LoggedEvent } from '@shuttles/core';
import { readEvents } from '../events.js';
import { NEWLINE, readLines, type LineBatch, type ReadOptions } from '../lines.js';

const CHUNK_BYTES = 1024 * 1024;
const POLL_MILLISECONDS = 50;

export interface ReadLogOptions extends Omit<ReadOptions, 'file'> {
  /** At the end of the file, wait for more. */
  readonly follow?: boolean | undefined;
  /** Ends the reading quietly. */
  readonly signal?: AbortSignal | undefined;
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

/** A restarted writer may cut an unfinished line and write another, so a follower takes whole lines only. */
function wholeLinesOf(chunk: Buffer): Buffer {
  const end = chunk.lastIndexOf(NEWLINE) + 1;
  return end === 0 && chunk.length === CHUNK_BYTES ? chunk : chunk.subarray(0, end);
}

/** The bytes of a log file. With `follow` they end only by `signal`, or when the reader stops asking. */
export async function* fileChunks(file: string, options: ReadLogOptions = {}): AsyncGenerator<Uint8Array> {
  const descriptor = openForReading(file);
  try {
    let position = options.from?.byte ?? 0;
    while (!options.signal?.aborted) {
      const { size, nlink } = fstatSync(descriptor);
      if (options.follow && size < position) throw new Error(`${file} was cut short while it was being followed.`);
      const bytes = readRange(descriptor, position, Math.min(size, position + CHUNK_BYTES));
      const chunk = options.follow ? wholeLinesOf(bytes) : bytes;
      position += chunk.length;
      if (chunk.length > 0) yield chunk;
      else if (!options.follow) return;
      else if (nlink === 0) throw new Error(`${file} was removed or replaced while it was being followed.`);
      await (chunk.length > 0 ? setImmediate() : setTimeout(POLL_MILLISECONDS));
    }
  } finally {
    closeSync(descriptor);
  }
}

function readOptions(file: string, { from, onWarning, signal }: ReadLogOptions): ReadOptions {
  return { file, from, onWarning: (message) => (signal?.aborted ? undefined : onWarning?.(message)) };
}

/** The raw lines of a log file, unchecked. */
export const readLogLines = (file: string, options: ReadLogOptions = {}): AsyncGenerator<LineBatch> =>
  readLines(fileChunks(file, options), readOptions(file, options));

/** The checked events of a log file, in batches. Following ends with the run's closing event. */
export async function* readLog(file: string, options: ReadLogOptions = {}): AsyncGenerator<LoggedEvent[]> {
  for await (const events of readEvents(fileChunks(file, options), readOptions(file, options))) {
    yield events;
    if (options.follow && events.at(-1)?.type === 'RunFinished') return;
  }
}
