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
