import { commandLine } from '@shuttles/runner/internal';
import { table } from './table.js';

/** Where a run went, and commands to try on it. */
export function nextSteps(folder: string, steps: readonly (readonly [words: string[], purpose: string])[]): string {
  const rows = steps.map(([words, purpose]) => [`  ${commandLine(words)}`, `# ${purpose}`]);
  return `Recorded in ${folder}. To try next:\n${table(rows, 'll')}`;
}
