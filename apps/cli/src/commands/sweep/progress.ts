import type { SweepOptions, SweepProgress } from '@shuttles/sweep';
import { untilInterrupted } from '../../terminal/interruption.js';
import { inform } from '../../terminal/output.js';
import { createBar } from '../../terminal/progress.js';

/** Shows a bar on a terminal, and a line for each run elsewhere. */
export async function whileSweeping<Result>(
  sweep: (watch: Pick<SweepOptions, 'signal' | 'onProgress'>) => Promise<Result>,
): Promise<Result> {
  const bar = await createBar('{bar} {value} of {total} runs  {duration_formatted}');
  function onProgress({ done, total, label }: SweepProgress): void {
    if (label === undefined) {
      if (done > 0) inform(`Resuming: ${done} of ${total} runs are done already.`);
      bar?.start(total, done);
    } else if (bar) bar.update(done);
    else inform(`${done} of ${total}: ${label}`);
  }
  try {
    return await untilInterrupted((signal) => sweep({ signal, onProgress }));
  } finally {
    bar?.stop();
  }
}
