import { grouped } from '@shuttles/core/internal';
import { compressRun, type CompressedRun } from '@shuttles/replay/node';
import { oneLine, print, printJson } from '../../terminal/output.js';
import { untilInterrupted } from '../../terminal/progress.js';

const size = (bytes: number): string => (bytes < 1e6 ? `${grouped(bytes / 1e3)} kB` : `${grouped(bytes / 1e6, 1)} MB`);

export async function compress(folders: readonly string[], { json }: { json?: boolean }): Promise<void> {
  const done: CompressedRun[] = [];
  for (const folder of folders) {
    const run = await untilInterrupted((signal) => compressRun(folder, { signal }));
    done.push(run);
    if (!json) print(oneLine(`${run.file} holds ${size(run.bytes)} in ${size(run.compressedBytes)}.`));
  }
  if (json) printJson(done);
}
