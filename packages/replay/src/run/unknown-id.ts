import { InputError } from '@shuttles/core';
import type { Run } from './run.js';

export const idsOf = (run: Run, kind: 'shuttle' | 'passenger'): readonly string[] =>
  kind === 'shuttle' ? run.shuttleIds() : run.passengerIds();

export function unknownId(run: Run, kind: 'shuttle' | 'passenger', id: string): InputError {
  const examples = idsOf(run, kind)
    .slice(0, 3)
    .map((known) => `"${known}"`);
  const remedy =
    examples.length === 0 ? `The run has no ${kind}s.` : `Ids are exact text, such as ${examples.join(', ')}.`;
  return new InputError({ file: run.file, problem: `there is no ${kind} "${id}".`, remedy });
}
