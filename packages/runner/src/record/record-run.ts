import { join } from 'node:path';
import { formatClock, InputError, type RoadMap } from '@shuttles/core';
import { messageOf } from '@shuttles/core/internal';
import { createLog, type LogWriter } from '@shuttles/log/internal/node';
import { Projection, summaryOf, type Summary } from '@shuttles/replay';
import { writeProjections } from '@shuttles/replay/internal/node';
import { drain, type Steps, type WatchOptions } from './drain.js';
import { writeMap } from './map-file.js';
import { LOG, RunFolder, type Destination } from './run-folder.js';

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
    await drain(steps, log, projection, options);
    if (!projection.finished) throw new Error('the run ended without its closing event.');
    // The earlier run may go only once a power cut cannot lose this one.
    if (folder.replacing) log.sync();
    log.close();
    projection.head = log.head;
    writeProjections(folder.draft, projection);
    return summaryOf(projection);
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
