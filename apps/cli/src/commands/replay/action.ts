import { InputError } from '@shuttles/core';
import { readLogLines } from '@shuttles/log/internal/node';
import { runFiles } from '@shuttles/replay/internal/node';
import { openRunInTerminal } from '../../terminal/open-run.js';
import { print, printJson } from '../../terminal/output.js';
import { idArgument, placeArgument } from './arguments.js';
import type { ReplayOptions } from './define.js';
import { printEvents } from './event-stream.js';
import { stateReport } from './state-report.js';

const STREAM_FLAGS = ['type', 'from', 'until', 'speed', 'follow'] as const;

function refuseMixedFlags(options: ReplayOptions): void {
  const streamFlag = STREAM_FLAGS.find((flag) => options[flag] !== undefined);
  if (streamFlag !== undefined && (options.at ?? options.seq) !== undefined) {
    throw new InputError({
      problem: `--${streamFlag} is for the stream of events, and --at and --seq show one state.`,
      remedy: `Leave out --${streamFlag}, or start the stream at a time with --from.`,
    });
  }
  if (options.follow && options.until !== undefined) {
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

export async function replay(folder: string, options: ReplayOptions): Promise<void> {
  refuseMixedFlags(options);
  if (options.follow) await untilFirstLine(folder);
  const run = openRunInTerminal(folder);
  // Someone who is not in a growing log may still come.
  for (const kind of options.follow ? [] : (['shuttle', 'passenger'] as const)) {
    if (options[kind] !== undefined) idArgument(run, kind, options[kind]);
  }
  const place = placeArgument(run, options);
  if (place === undefined) return printEvents(run, options);
  const report = stateReport(run, place, options);
  if (options.json) printJson(report.json());
  else print(report.text());
}
