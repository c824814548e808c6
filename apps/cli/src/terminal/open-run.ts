import type { Run } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { warn } from './output.js';

const SLOW_BYTES = 20 * 1024 * 1024;
const CLEAR_LINE = '\r\x1b[K';

/** Opens a run with its warnings on standard error, and there too the progress of indexing a long log. */
export function openRunInTerminal(folder: string, onWarning = warn): Run {
  let shown: number | undefined;
  const onProgress = (bytes: number, ofBytes = 0): void => {
    const percent = Math.round((100 * bytes) / ofBytes);
    if (!process.stderr.isTTY || ofBytes < SLOW_BYTES || percent === shown) return;
    shown = percent;
    // The cursor goes back to the start, so that an error overwrites the line.
    process.stderr.write(percent < 100 ? `${CLEAR_LINE}Indexing the log: ${percent}%\r` : CLEAR_LINE);
  };
  return openRun(folder, { onWarning, onProgress });
}
