import { formatClock } from '@shuttles/core';
import type { Progress, WatchOptions } from '@shuttles/runner';
import type { SingleBar } from 'cli-progress';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Turns Ctrl-C and SIGTERM into an orderly stop. */
export async function untilInterrupted<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const stopper = new AbortController();
  const stop = (signal: string): void => stopper.abort(new Error(`interrupted by ${signal}.`));
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  try {
    return await work(stopper.signal);
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}

/** Only a terminal gets one. */
export async function createBar(format: string): Promise<SingleBar | undefined> {
  if (!process.stderr.isTTY) return undefined;
  const { default: progress } = await import('cli-progress');
  // With `linewrap` it cuts a long line, and leaves the terminal's modes alone: a killed process could not restore them.
  const options = { format, stream: process.stderr, barsize: 30, clearOnComplete: true, linewrap: true };
  return new progress.SingleBar(options, progress.Presets.shades_classic);
}

function show(bar: SingleBar, { events, time, tripsEnded, trips, readShare }: Progress): void {
  const payload = { doing: readShare === undefined ? `${formatClock(time)}  ${events} events` : 'reading the record' };
  const share = readShare ?? tripsEnded / (trips || 1);
  if (bar.isActive) bar.update(share, payload);
  else bar.start(1, share, payload);
}

/** Shows a progress bar on a terminal, and stops in good order when interrupted. */
export async function whileRecording<Result>(record: (watch: WatchOptions) => Promise<Result>): Promise<Result> {
  const bar = await createBar('{bar} {percentage}%  {doing}');
  try {
    return await untilInterrupted((signal) =>
      record({ signal, onProgress: bar && ((progress) => show(bar, progress)) }),
    );
  } finally {
    bar?.stop();
  }
}
