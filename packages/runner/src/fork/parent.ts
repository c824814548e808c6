import { InputError, seconds, type Seconds } from '@shuttles/core';
import { formatTime } from '@shuttles/core/internal';
import { sha256 } from '@shuttles/log/internal/node';
import { verifyRun, type Run } from '@shuttles/replay';
import { unknownId } from '@shuttles/replay/internal';
import { openRun } from '@shuttles/replay/node';
import { refuseImport, stepAround } from '../decisions/recorded-rules.js';

/** Opens a run to fork. It is verified first, since a fork's fresh hashes would hide any edit to it. */
export async function openParent(folder: string, warn: (message: string) => void, signal?: AbortSignal): Promise<Run> {
  const run = openRun(folder, { onWarning: warn });
  refuseImport(run, 'forked');
  const { fault } = await verifyRun(run, { sha256, signal });
  if (fault !== null && fault.check !== 'unfinished') {
    const remedy = 'Only a run that verifies can be forked. Restore it from a copy, or record it again.';
    throw new InputError({ file: run.file, place: `line ${fault.line}`, problem: fault.problem, remedy });
  }
  if (!run.finished)
    warn(
      `${folder} is unfinished: passengers who would have come after its last event are unknown, and not in the fork.`,
    );
  return run;
}

/** An event's number, or a time in seconds. */
export type ForkAt = { readonly seq: number } | { readonly at: number };

export interface ForkPoint {
  /** The last event kept, which ends a step. */
  readonly seq: number;
  /** When a change takes effect. */
  readonly time: Seconds;
}

const after = (run: Run, seq: number): ForkPoint => ({ seq, time: run.eventAt(seq).time });

const endOfStep = (run: Run, seq: number): number => stepAround(run, seq).at(-1)?.seq ?? seq;
const beforeStep = (run: Run, seq: number): number => stepAround(run, seq)[0].seq - 1;

/** A crash may have cut the last step short, so an unfinished log counts only up to the step before. */
function lastWholeStep(run: Run): number {
  if (run.finished) return run.length;
  const opening = 1 + run.started.settings.fleet.size;
  if (run.length >= opening) return Math.max(opening, beforeStep(run, run.length));
  throw new InputError({
    file: run.file,
    problem: 'the log ends before its fleet is whole.',
    remedy: 'Record it again.',
  });
}

function pointAt(run: Run, moment: ForkAt): ForkPoint {
  if ('at' in moment && !(moment.at >= 0)) {
    throw new InputError({ problem: `${moment.at} is not a time.`, remedy: 'Give seconds since midnight.' });
  }
  // The opening step is always kept.
  const chosen = endOfStep(run, 'seq' in moment ? moment.seq : Math.max(1, run.seqAt(moment.at)));
  const point = after(run, Math.min(chosen, lastWholeStep(run)));
  const clockGoesOn = 'at' in moment && chosen < run.length && moment.at > point.time;
  return clockGoesOn ? { ...point, time: seconds(moment.at) } : point;
}

function requestOf(run: Run, passenger: string): number {
  const [seq] = run.select({ passenger, types: ['RideRequested', 'RequestRejected'] });
  if (seq !== undefined) return seq;
  throw unknownId(run, 'passenger', passenger);
}

/** The end of the step that holds the moment or, if someone to be left out had come by then, just before their request. */
export function forkPointOf(
  run: Run,
  moment: ForkAt,
  without: readonly string[],
  warn: (message: string) => void,
): ForkPoint {
  const point = pointAt(run, moment);
  const [first] = without
    .map((passenger) => ({ passenger, seq: requestOf(run, passenger) }))
    .sort((one, other) => one.seq - other.seq);
  if (first === undefined || first.seq > point.seq) return point;
  const earlier = after(run, beforeStep(run, first.seq));
  const asked = formatTime(run.eventAt(first.seq).time, run.started.calendar);
  warn(
    `passenger ${first.passenger} had already come (${asked}), so the fork moves back to event ${earlier.seq}, just before their request.`,
  );
  return earlier;
}
