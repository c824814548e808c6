import { InputError } from '@shuttles/core';
import { sha256 } from '@shuttles/log/internal/node';
import { verifyRun, type Run } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';

/** Opens a run to fork. It is verified first, since a fork's fresh hashes would hide any edit to it. */
export async function openParent(folder: string, warn: (message: string) => void, signal?: AbortSignal): Promise<Run> {
  const run = openRun(folder, { onWarning: warn });
  if (run.started.source === 'import') {
    const problem = 'an import cannot be forked: it holds no decisions to take again.';
    throw new InputError({
      file: folder,
      problem,
      remedy: 'Simulate the same trips with `shuttles run`, and fork that.',
    });
  }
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
