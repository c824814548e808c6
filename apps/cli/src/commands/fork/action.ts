import { InputError } from '@shuttles/core';
import { formatTime } from '@shuttles/core/internal';
import { openRun } from '@shuttles/replay/node';
import { forkRun, type ForkAt } from '@shuttles/runner';
import { countArgument, timeArgument } from '../../terminal/arguments.js';
import { print, printJson, warn } from '../../terminal/output.js';
import { whileRecording } from '../../terminal/progress.js';
import { nextSteps, summaryText } from '../../terminal/summary.js';
import type { ForkFlags } from './define.js';

function momentIn(parent: string, { at, seq }: ForkFlags): ForkAt {
  if (at !== undefined) return { at: timeArgument(openRun(parent), at, '--at') };
  if (seq !== undefined) return { seq: countArgument(seq, '--seq') };
  throw new InputError({
    problem: 'a fork needs a moment.',
    remedy: 'Add --at TIME or --seq N; --seq 1 is the start.',
  });
}

export async function fork(parent: string, flags: ForkFlags): Promise<void> {
  const { out, force, set, seed, without, withoutShuttle: withoutShuttles, policy } = flags;
  const moment = momentIn(parent, flags);
  const options = { out, force, set, seed, without, withoutShuttles, policyFile: policy, onWarning: warn };
  const { seq, time, changed, summary } = await whileRecording((watch) =>
    forkRun(parent, moment, { ...options, ...watch }),
  );
  if (flags.json) return printJson({ ...summary, fork: { seq, time, changed } });
  const kept = `Kept events 1 to ${seq} and decided again from ${formatTime(time, summary.calendar)}${changed ? '' : ', with nothing changed'}.`;
  const suggestions = nextSteps(out, [
    [['diff', parent, out], 'see what changed'],
    [['view', out], 'watch it in the browser'],
  ]);
  print(`${kept}\n${summaryText(summary)}\n\n${suggestions}`);
}
