import type { LoggedEvent } from '@shuttles/core';
import { readEvents } from '../events.js';
import { readLines, type LineBatch, type ReadOptions } from '../lines.js';
import { growingChunks, openBytes } from './byte-file.js';

export interface ReadLogOptions extends Omit<ReadOptions, 'file'> {
  /** At the end of the file, wait for more. */
  readonly follow?: boolean | undefined;
  /** Ends the reading quietly. */
  readonly signal?: AbortSignal | undefined;
}

/** The bytes of a log file, gzipped or not. With `follow` they end only by `signal`, or when the reader stops asking. */
export async function* fileChunks(
  file: string,
  { from, follow, signal }: ReadLogOptions = {},
): AsyncGenerator<Uint8Array> {
  const log = openBytes(file);
  const start = from?.byte ?? 0;
  yield* log.compression === 'none' ? growingChunks(file, start, follow, signal) : log.follow(start, signal);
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
