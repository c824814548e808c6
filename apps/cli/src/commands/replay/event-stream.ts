import { once } from 'node:events';
import type { LoggedEvent } from '@shuttles/core';
import type { EventFilter, Run } from '@shuttles/replay';
import { speedArgument, timeArgument, typeArgument } from '../../terminal/arguments.js';
import { eventLine } from '../../terminal/event-line.js';
import { printable } from '../../terminal/output.js';
import type { ReplayFlags } from './define.js';

/** Events are recorded to the millisecond. */
const HALF_A_TICK = 0.0005;

function wantedBatches(run: Run, flags: ReplayFlags): AsyncIterable<LoggedEvent[]> | LoggedEvent[][] {
  const { shuttle, passenger, follow } = flags;
  const filter: EventFilter = { shuttle, passenger, types: flags.type?.map((text) => typeArgument(text, '--type')) };
  const speed = flags.speed === undefined ? undefined : speedArgument(flags.speed, '--speed');
  const from = flags.from === undefined ? 1 : run.seqAt(timeArgument(flags.from, '--from') - HALF_A_TICK) + 1;
  const to = flags.until === undefined ? Infinity : run.seqAt(timeArgument(flags.until, '--until'));
  const few = (shuttle ?? passenger) !== undefined && !follow && speed === undefined;
  if (few) return [run.find(filter).filter(({ seq }) => seq >= from && seq <= to)];
  return run.batches({ ...filter, from, to, speed, follow });
}

/** Waits for a slow reader, so that memory stays flat behind a pipe. */
export async function printEvents(run: Run, flags: ReplayFlags): Promise<void> {
  for await (const batch of wantedBatches(run, flags)) {
    let text = '';
    for (const event of batch) text += `${flags.json ? JSON.stringify(event) : eventLine(event, run)}\n`;
    if (!process.stdout.write(flags.json ? text : printable(text))) await once(process.stdout, 'drain');
  }
}
