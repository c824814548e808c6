import type { Chunks } from '@shuttles/log';
import { LineSplitter } from '@shuttles/log/internal';
import { MemorySource } from './memory-source.js';
import { IndexBuilder, snapshotsInMemory } from './index-builder.js';
import { timeSliced } from './pacing.js';
import { RecordedRun } from './recorded-run.js';
import { warningOnce, type OpenOptions, type Run } from './run.js';

const SLICE_BYTES = 1024 * 1024;

export interface LoadOptions extends OpenOptions {
  /** The bytes of events.jsonl. */
  readonly log: Uint8Array | Chunks;
  /** The bytes of network.json. */
  readonly map: Uint8Array;
  /** More of the log will come, through `append`. */
  readonly growing?: boolean | undefined;
}

export interface LoadedRun extends Run {
  /** Adds the next bytes of a growing log. They may end in the middle of a line. */
  append(bytes: Uint8Array): void;
  /** Says that no more will come. */
  end(): void;
}

async function* slicesOf(log: Uint8Array | Chunks): AsyncGenerator<Uint8Array> {
  for await (const chunk of log instanceof Uint8Array ? [log] : log) {
    for (let start = 0; start < chunk.length; start += SLICE_BYTES) yield chunk.subarray(start, start + SLICE_BYTES);
  }
}

/** A run from bytes in memory, indexed as they arrive. It holds the bytes and some snapshots, not the events. */
export async function loadRun(options: LoadOptions): Promise<LoadedRun> {
  const log = new MemorySource('events.jsonl');
  const map = new MemorySource('network.json');
  map.append(new Uint8Array(options.map));
  const onWarning = warningOnce(options.onWarning);
  const splitter = new LineSplitter({ file: log.name, onWarning });
  const index = new IndexBuilder(log.name, snapshotsInMemory());

  const append = (given: Uint8Array): void => {
    if (log.ended) throw new Error('This run has ended. Load it with `growing` to append to it.');
    const bytes = new Uint8Array(given);
    log.append(bytes);
    for (const batch of splitter.push(bytes)) index.addLines(batch);
  };
  const end = (): void => {
    log.end();
    for (const batch of splitter.end()) index.addLines(batch);
  };

  for await (const slice of timeSliced(slicesOf(options.log))) {
    append(slice);
    options.onProgress?.(log.size);
  }
  if (!options.growing) end();
  const run = new RecordedRun({
    log,
    openMap: () => map,
    withIndex: (query) => query(index),
    // A line that is still arriving is no cut.
    onWarning: (message) => (log.ended ? onWarning(message) : undefined),
  });
  return Object.assign(run, { append, end });
}
