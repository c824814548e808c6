import { InputError, type LoggedEvent } from '@shuttles/core';
import { readLogLines, worthAThread } from '@shuttles/log/internal/node';
import { streamBatches, type Run } from '@shuttles/replay';
import { streamOf } from '@shuttles/replay/internal';
import { runFiles } from '@shuttles/replay/internal/node';
import { map, of, type Observable } from 'rxjs';
import { idArgument, placeArgument, speedArgument, timeArgument, typeArgument } from '../../terminal/arguments.js';
import { openRunInTerminal } from '../../terminal/open-run.js';
import { outputDrained, print, printData, printJson } from '../../terminal/output.js';
import { stateReport } from '../../terminal/state-report.js';
import type { ReplayFlags } from './define.js';
import { eventsText, textOnTwoCores } from './event-text.js';

/** Events are recorded to the millisecond. */
const HALF_A_TICK = 0.0005;

function wantedRange(run: Run, flags: ReplayFlags): { from: number; to: number } {
  const start = flags.from === undefined ? undefined : timeArgument(run, flags.from, '--from');
  const end = flags.until === undefined ? undefined : timeArgument(run, flags.until, '--until');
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

function eventTexts(run: Run, flags: ReplayFlags): Observable<string> {
  const { shuttle, passenger, follow, json } = flags;
  const types = flags.type?.map((text) => typeArgument(text, '--type'));
  const speed = flags.speed === undefined ? undefined : speedArgument(flags.speed, '--speed');
  const { from, to } = wantedRange(run, flags);
  const filter = { shuttle, passenger, types };
  const asText = map((events: LoggedEvent[]) => eventsText(events, run, { json }));
  const atOnce = !follow && speed === undefined;
  if (atOnce && (shuttle ?? passenger) !== undefined) {
    return of(run.find(filter).filter(({ seq }) => seq >= from && seq <= to)).pipe(asText);
  }
  if (atOnce && from === 1 && to === Infinity && worthAThread(run.file)) {
    return streamOf(() => textOnTwoCores(run, { json, types }), { ready: outputDrained });
  }
  return streamBatches(run, { ...filter, from, to, speed, follow, ready: outputDrained }).pipe(asText);
}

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
  if (place === undefined) return eventTexts(run, flags).forEach(printData);
  const report = stateReport(run, place, flags);
  if (flags.json) printJson(report.json());
  else print(report.text());
}
