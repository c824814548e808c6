import type { LoggedEvent } from '@shuttles/core';
import { changesBetween, type ValueChange } from './changes.js';
import type { Cursor } from './cursor.js';

/** Where two runs part. An event is null where its log has ended. */
export interface Divergence {
  /** The `seq` of `before` or, without one, of `after`. */
  readonly seq: number;
  readonly before: LoggedEvent | null;
  readonly after: LoggedEvent | null;
  /** The fields that differ, where both are of one type. */
  readonly changes: readonly ValueChange[];
}

/** How to compare: which events to pass over, and which fields to blank. */
export interface Lens {
  readonly skips: (event: LoggedEvent) => boolean;
  readonly blanks: object;
}

export const everyEvent: Lens = { skips: () => false, blanks: { hash: '' } };

/** A fork's own event shifts every number after it, and the same choice made on other figures is the same decision. */
export const decisions: Lens = {
  skips: ({ type }) => type === 'RunStarted' || type === 'RunForked',
  blanks: { hash: '', seq: 0, step: 0, events: 0, figures: null, score: 0 },
};

function compare(before: LoggedEvent | null, after: LoggedEvent | null, { blanks }: Lens): Divergence | null {
  const seq = before?.seq ?? after?.seq ?? 0;
  if (before === null || after === null || before.type !== after.type) return { seq, before, after, changes: [] };
  const [one, other] = [before, after].map((event) => ({ ...event, ...blanks }));
  const changes = JSON.stringify(one) === JSON.stringify(other) ? [] : changesBetween(one, other);
  return changes.length === 0 ? null : { seq, before, after, changes };
}

/** Moves both cursors on to the first pair of events that differ. */
export async function nextDivergence(first: Cursor, second: Cursor, lens: Lens): Promise<Divergence | null> {
  for (;;) {
    const before = first.ready ?? (await first.readOn());
    const after = second.ready ?? (await second.readOn());
    if (before === null && after === null) return null;
    if (before !== null && lens.skips(before)) first.advance();
    else if (after !== null && lens.skips(after)) second.advance();
    else {
      const divergence = compare(before, after, lens);
      if (divergence !== null) return divergence;
      first.advance();
      second.advance();
    }
  }
}
