import type { LoggedEvent } from '@shuttles/core';
import { lastAtMost } from '../run/log-index.js';
import { matchesFilter, type EventFilter } from '../run/event-filter.js';
import type { Run } from '../run/run.js';
import { findCondition } from './condition-search.js';
import { parseCondition } from './condition.js';

export interface Breakpoint extends EventFilter {
  /** Only where a fare is first told or changes: that of `passenger`, or anyone's. */
  readonly fareChange?: boolean | undefined;
  /** Only where this becomes true: `passengers.*.fareMicros > 5000000`. It is parsed, and never run as code. */
  readonly when?: string | undefined;
}

const changesFare = (event: LoggedEvent, passenger: string | undefined): boolean =>
  event.type === 'FaresQuoted' && event.quotes.some((quote) => (passenger ?? quote.passenger) === quote.passenger);

function nextBreakWhen(
  run: Run,
  breakpoint: Breakpoint,
  when: string,
  from: number,
  direction: 1 | -1,
): number | undefined {
  const condition = parseCondition(when);
  for (let seq: number | undefined = from; (seq = findCondition(run, condition, seq, direction).seq) !== undefined;) {
    const event = run.eventAt(seq);
    if (matchesFilter(event, breakpoint) && (!breakpoint.fareChange || changesFare(event, breakpoint.passenger)))
      return seq;
  }
  return undefined;
}

/** The nearest event after `seq` (or before it, with a direction of -1) that a breakpoint catches. */
export function nextBreak(run: Run, breakpoint: Breakpoint, seq: number, direction: 1 | -1): number | undefined {
  if (breakpoint.when !== undefined) return nextBreakWhen(run, breakpoint, breakpoint.when, seq, direction);
  const seqs = run.select(breakpoint.fareChange ? { ...breakpoint, types: ['FaresQuoted'] } : breakpoint);
  for (let at = direction > 0 ? lastAtMost(seqs, seq) + 1 : lastAtMost(seqs, seq - 1); ; at += direction) {
    const hit = seqs[at];
    if (hit === undefined || !breakpoint.fareChange || changesFare(run.eventAt(hit), breakpoint.passenger)) return hit;
  }
}
