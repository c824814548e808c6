import { InputError } from '@shuttles/core';

export interface ImpossibleRecord {
  readonly line: number;
  readonly problem: string;
}

const MOST_SHOWN = 20;

/** Names them together, so that the file can be mended in one go. */
export function refuseImpossible(file: string, records: readonly ImpossibleRecord[]): void {
  const [first, ...others] = records.toSorted((a, b) => a.line - b.line);
  if (first === undefined) return;
  const shown = others.slice(0, MOST_SHOWN - 1).map(({ line, problem }) => `  line ${line}: ${problem}`);
  const rest = others.length > shown.length ? [`  and ${others.length - shown.length} more`] : [];
  throw new InputError({
    file,
    place: `line ${first.line}`,
    problem: [first.problem, ...shown, ...rest].join('\n'),
    remedy: `Correct or remove ${others.length === 0 ? 'this record' : 'these records'}.`,
  });
}
