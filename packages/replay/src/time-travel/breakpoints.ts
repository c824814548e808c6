import type { LoggedEvent } from '@shuttles/core';
import { lastAtMost } from '../run/binary-search.js';
import type { EventFilter } from '../run/event-filter.js';
import type { Run } from '../run/run.js';

export interface Breakpoint extends EventFilter {
  /** Only where a fare is first told or changes: that of `passenger`, or anyone's. */
  readonly fareChange?: boolean | undefined;
}

const changesFare = (event: LoggedEvent, passenger: string | undefined): boolean =>
  event.type === 'FaresQuoted' && event.quotes.some((quote) => (passenger ?? quote.passenger) === quote.passenger);

/** The nearest event after `seq` (or before it, with a direction of -1) that a breakpoint catches. */
export function nextBreak(run: Run, breakpoint: Breakpoint, seq: number, direction: 1 | -1): number | undefined {
  const seqs = run.select(breakpoint.fareChange ? { ...breakpoint, types: ['FaresQuoted'] } : breakpoint);
  for (let at = direction > 0 ? lastAtMost(seqs, seq) + 1 : lastAtMost(seqs, seq - 1); ; at += direction) {
    const hit = seqs[at];
    if (hit === undefined || !breakpoint.fareChange || changesFare(run.eventAt(hit), breakpoint.passenger)) return hit;
  }
}
