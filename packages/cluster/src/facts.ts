import type { Fact, RunEvent, FactOf } from '@shuttles/core';

const without = (event: RunEvent, keys: readonly string[]): object =>
  Object.fromEntries(Object.entries(event).filter(([key]) => !keys.includes(key)));

/** Keys keep their order, which is part of a log's bytes. */
export const factOf = (event: RunEvent): Fact => without(event, ['seq', 'step', 'time', 'stream', 'hash']) as Fact;

export const unchained = (event: RunEvent): RunEvent => without(event, ['hash']) as RunEvent;

export function headerIn([first]: readonly RunEvent[]): FactOf<'RunStarted'> {
  const header = first && factOf(first);
  if (header?.type !== 'RunStarted') throw new Error('the run has no header.');
  return header;
}
