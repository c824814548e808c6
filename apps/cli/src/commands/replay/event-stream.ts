import { once } from 'node:events';
import { InputError, type LoggedEvent } from '@shuttles/core';
import type { EventFilter, Run } from '@shuttles/replay';
import { speedArgument, timeArgument, typeArgument } from '../../terminal/arguments.js';
import { eventLine } from '../../terminal/event-line.js';
import { printable } from '../../terminal/output.js';
import type { ReplayFlags } from './define.js';

/** Events are recorded to the millisecond. */
const HALF_A_TICK = 0.0005;

function wantedRange(run: Run, flags: ReplayFlags): { from: number; to: number } {
  const start = flags.from === undefined ? undefined : timeArgument(flags.from, '--from');
  const end = flags.until === undefined ? undefined : timeArgument(flags.until, '--until');
  if (start !== undefined && end !== undefined && end < start) {
    throw new InputError({
      problem: `--until ${flags.until} is before --from ${flags.from}.`,
      remedy: 'Give the earlier time to --from. On the next day, 01:00 is 25:00.',
    });
  }
  return {
    from: start === undefined ? 1 : run.seqAt(start - HALF_A_TICK) + 1,
    to: end === undefined ? Infinity : run.seqAt(end),
  };
}

function wantedBatches(run: Run, flags: ReplayFlags): AsyncIterable<LoggedEvent[]> | LoggedEvent[][] {
  const { shuttle, passenger, follow } = flags;
  const filter: EventFilter = { shuttle, passenger, types: flags.type?.map((text) => typeArgument(text, '--type')) };
  const speed = flags.speed === undefined ? undefined : speedArgument(flags.speed, '--speed');
  const { from, to } = wantedRange(run, flags);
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
