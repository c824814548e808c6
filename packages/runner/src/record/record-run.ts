import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { formatClock, InputError, type RoadMap, type RunEvent } from '@shuttles/core';
import { messageOf } from '@shuttles/core/internal';
import { chainHash } from '@shuttles/log/internal';
import { createLog, sha256, type LogWriter } from '@shuttles/log/internal/node';
import { Projection, summaryOf, type Summary } from '@shuttles/replay';
import { endsATrip } from '@shuttles/replay/internal';
import { writeProjections } from '@shuttles/replay/internal/node';
import { writeMap } from './map-file.js';
import { LOG, RunFolder, type Destination } from './run-folder.js';

/** A run's events, one whole step or more at a time. */
export type Steps = Iterable<readonly RunEvent[]>;

export interface Progress {
  readonly events: number;
  /** The run's clock, in seconds. */
  readonly time: number;
  /** Passengers who have their final status, and all that there will be, where that is known. */
  readonly tripsEnded: number;
  readonly trips?: number | undefined;
  /** While an import reads its record, before there are any events: how far it is, from 0 to 1. */
  readonly readShare?: number | undefined;
}

export interface WatchOptions {
  /** Told about ten times a second. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** Stops the run at the end of a step. */
  readonly signal?: AbortSignal | undefined;
}

interface Sink {
  append(events: readonly RunEvent[]): void;
  flushSoon(): void;
}

const PAUSE_EVERY_MILLISECONDS = 100;

/** Passes steps to a log and a projection. It awaits only now and then, so that signals and timers get their turn. */
async function writeSteps(
  steps: Steps,
  sink: Sink,
  projection: Projection,
  { onProgress, signal }: WatchOptions,
): Promise<void> {
  let tripsEnded = 0;
  let nextPause = 0;

  function take(step: readonly RunEvent[]): void {
    sink.append(step);
    for (const event of step) {
      projection.add(event);
      if (endsATrip(event)) tripsEnded += 1;
    }
  }

  function heedSignal(): void {
    if (!projection.finished) signal?.throwIfAborted();
  }

  async function pause(): Promise<void> {
    sink.flushSoon();
    onProgress?.({ events: projection.events, time: projection.endTime, tripsEnded });
    await setImmediate();
    heedSignal();
    nextPause = performance.now() + PAUSE_EVERY_MILLISECONDS;
  }

  heedSignal();
  for (const step of steps) {
    take(step);
    if (performance.now() >= nextPause) await pause();
  }
}

export interface RecordOptions extends Destination, WatchOptions {}

/** Saves what can be saved, and gives the number of events that the file then holds. */
function closeAfterFailure(log: LogWriter | undefined): number {
  try {
    log?.close();
  } catch {
    // The first failure is the one to report.
  }
  return log?.seq ?? 0;
}

/** Bad input leaves nothing behind. Any other failure keeps what was recorded, and says where it is. */
function settleFailure(
  error: unknown,
  folder: RunFolder,
  events: number,
  { out, signal }: RecordOptions,
  time: number,
): Error {
  const badInput = error instanceof InputError;
  if (badInput || events === 0) folder.discard();
  if (badInput) return error;
  const cause = signal?.aborted
    ? `stopped at ${formatClock(time)} on the run's clock: ${messageOf(signal.reason)}`
    : messageOf(error);
  const kept =
    events === 0
      ? 'Nothing was recorded.'
      : `${folder.draft} holds the ${events} events recorded, which can be replayed.`;
  // A log that cannot be written says itself how much it kept.
  const lines = cause.startsWith(join(folder.draft, LOG)) ? [cause] : [cause, kept];
  if (folder.replacing) lines.push(`The earlier run in ${out} is unchanged.`);
  return Object.assign(new Error(lines.join('\n'), { cause: error }), signal?.aborted && { name: 'AbortError' });
}

async function writeRun(
  map: RoadMap | Uint8Array,
  steps: Steps,
  folder: RunFolder,
  options: RecordOptions,
): Promise<Summary> {
  const projection = new Projection();
  let log: LogWriter | undefined;
  try {
    log = createLog(join(folder.draft, LOG));
    writeMap(map, folder);
    await writeSteps(steps, log, projection, options);
    if (!projection.finished) throw new Error('the run ended without its closing event.');
    // The earlier run may go only once a power cut cannot lose this one.
    if (folder.replacing) log.sync();
    log.close();
    projection.head = log.head;
    const summary = summaryOf(projection);
    writeProjections(folder.draft, projection, summary);
    return summary;
  } catch (error) {
    throw settleFailure(error, folder, closeAfterFailure(log), options, projection.endTime);
  }
}

/**
 * Makes a run's folder: network.json, the hash-chained log as the steps come, then the projections.
 * The first event must describe `map` as `describeMap` does; bytes are written as they are.
 */
export async function recordRun(map: RoadMap | Uint8Array, steps: Steps, options: RecordOptions): Promise<Summary> {
  const folder = new RunFolder(options);
  try {
    const summary = await writeRun(map, steps, folder, options);
    folder.publish();
    return summary;
  } finally {
    folder.release();
  }
}

/** The summary that recording these steps would give, `head` included, with nothing written. */
export async function summariseSteps(steps: Steps, options: WatchOptions = {}): Promise<Summary> {
  const projection = new Projection();
  const append = (events: readonly RunEvent[]): void => {
    for (const event of events) projection.head = chainHash(JSON.stringify(event), projection.head, sha256);
  };
  await writeSteps(steps, { append, flushSoon: () => undefined }, projection, options);
  return summaryOf(projection);
}
