import { once } from 'node:events';
import type { LoggedEvent } from '@shuttles/core';
import type { EventFilter, Run } from '@shuttles/replay';
import { printable } from '../../terminal/output.js';
import { speedArgument, timeArgument, typeArgument } from './arguments.js';
import type { ReplayOptions } from './define.js';
import { eventLine } from './event-line.js';

/** Events are recorded to the millisecond. */
const HALF_A_TICK = 0.0005;

function wantedBatches(run: Run, options: ReplayOptions): AsyncIterable<LoggedEvent[]> | LoggedEvent[][] {
  const { shuttle, passenger, follow } = options;
  const filter: EventFilter = { shuttle, passenger, types: options.type?.map((text) => typeArgument(text, '--type')) };
  const speed = options.speed === undefined ? undefined : speedArgument(options.speed, '--speed');
  const from = options.from === undefined ? 1 : run.seqAt(timeArgument(options.from, '--from') - HALF_A_TICK) + 1;
  const to = options.until === undefined ? Infinity : run.seqAt(timeArgument(options.until, '--until'));
  const few = (shuttle ?? passenger) !== undefined && !follow && speed === undefined;
  if (few) return [run.find(filter).filter(({ seq }) => seq >= from && seq <= to)];
  return run.batches({ ...filter, from, to, speed, follow });
}

/** Waits for a slow reader, so that memory stays flat behind a pipe. */
export async function printEvents(run: Run, options: ReplayOptions): Promise<void> {
  for await (const batch of wantedBatches(run, options)) {
    let text = '';
    for (const event of batch) text += `${options.json ? JSON.stringify(event) : eventLine(event, run)}\n`;
    if (!process.stdout.write(options.json ? text : printable(text))) await once(process.stdout, 'drain');
  }
}
