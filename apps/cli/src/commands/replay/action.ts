import { InputError } from '@shuttles/core';
import { readLogLines } from '@shuttles/log/internal/node';
import { runFiles } from '@shuttles/replay/internal/node';
import { idArgument, placeArgument } from '../../terminal/arguments.js';
import { openRunInTerminal } from '../../terminal/open-run.js';
import { print, printJson } from '../../terminal/output.js';
import { stateReport } from '../../terminal/state-report.js';
import type { ReplayFlags } from './define.js';
import { printEvents } from './event-stream.js';

const STREAM_FLAGS = ['type', 'from', 'until', 'speed', 'follow'] as const;

function refuseMixedFlags(flags: ReplayFlags): void {
  const streamFlag = STREAM_FLAGS.find((flag) => flags[flag] !== undefined);
  if (streamFlag !== undefined && (flags.at ?? flags.seq) !== undefined) {
    throw new InputError({
      problem: `--${streamFlag} is for the stream of events, and --at and --seq show one state.`,
      remedy: `Leave out --${streamFlag}, or start the stream at a time with --from.`,
    });
  }
  if (flags.follow && flags.until !== undefined) {
    throw new InputError({
      problem: '--follow goes on until the run finishes.',
      remedy: 'Leave out --until or --follow.',
    });
  }
}

/** A run that has only just begun may not have written anything yet. */
async function untilFirstLine(folder: string): Promise<void> {
  const lines = readLogLines(runFiles(folder).log, { follow: true });
  await lines.next();
  await lines.return(undefined);
}

export async function replay(folder: string, flags: ReplayFlags): Promise<void> {
  refuseMixedFlags(flags);
  if (flags.follow) await untilFirstLine(folder);
  const run = openRunInTerminal(folder);
  // Someone who is not in a growing log may still come.
  for (const kind of flags.follow ? [] : (['shuttle', 'passenger'] as const)) {
    if (flags[kind] !== undefined) idArgument(run, kind, flags[kind]);
  }
  const place = placeArgument(run, flags);
  if (place === undefined) return printEvents(run, flags);
  const report = stateReport(run, place, flags);
  if (flags.json) printJson(report.json());
  else print(report.text());
}
