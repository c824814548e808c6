import type { LoggedEvent } from '@shuttles/core';
import { addLogged, Projection } from '../projections/projection.js';
import type { Run } from '../run/run.js';
import { isRecord } from '../time-travel/value-path.js';

/** A value that differs, by its dotted path. Null where one side lacks it. */
export interface ValueChange {
  readonly name: string;
  readonly before: unknown;
  readonly after: unknown;
}

/** Deeper values are compared whole, which bounds the recursion on a damaged log. */
const DEEPEST = 8;

/** The leaves at which two pieces of JSON differ. A list counts as one leaf. */
export function changesBetween(before: unknown, after: unknown, path: readonly string[] = []): ValueChange[] {
  if (before === after) return [];
  if (!isRecord(before) || !isRecord(after) || path.length === DEEPEST) {
    if (JSON.stringify(before) === JSON.stringify(after)) return [];
    return [{ name: path.join('.'), before: before ?? null, after: after ?? null }];
  }
  const [ones, others] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  const keys = new Set([...ones.keys(), ...others.keys()]);
  return [...keys].flatMap((key) => changesBetween(ones.get(key), others.get(key), [...path, key]));
}

/** A place in a run, moving forwards. Everything it reads is projected on the way. */
export class Cursor {
  readonly projection = new Projection();
  private readonly batches: AsyncIterator<LoggedEvent[]>;
  private batch: LoggedEvent[] = [];
  private at = 0;

  constructor(private readonly run: Run) {
    this.batches = run.batches()[Symbol.asyncIterator]();
  }

  /** The event here, if it has been read. Waiting for each of a million would be slow. */
  get ready(): LoggedEvent | undefined {
    return this.batch[this.at];
  }

  advance(): void {
    this.at += 1;
  }

  /** Moves to the first event of the next batch; null at the end of the log. */
  async readOn(): Promise<LoggedEvent | null> {
    const next = await this.batches.next();
    this.batch = next.done ? [] : next.value;
    this.at = 0;
    addLogged(this.projection, this.batch, this.run.file);
    return this.ready ?? null;
  }

  async readToEnd(): Promise<Projection> {
    while ((await this.readOn()) !== null);
    return this.projection;
  }
}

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
export interface Comparison {
  readonly skips: (event: LoggedEvent) => boolean;
  readonly blanks: object;
}

export const everyEvent: Comparison = { skips: () => false, blanks: { hash: '' } };

/** A fork's own event shifts every number after it, and the same choice made on other figures is the same decision. */
export const decisions: Comparison = {
  skips: ({ type }) => type === 'RunStarted' || type === 'RunForked',
  blanks: { hash: '', seq: 0, step: 0, events: 0, figures: null, score: 0 },
};

function compare(before: LoggedEvent | null, after: LoggedEvent | null, { blanks }: Comparison): Divergence | null {
  const seq = before?.seq ?? after?.seq ?? 0;
  if (before === null || after === null || before.type !== after.type) return { seq, before, after, changes: [] };
  const [one, other] = [before, after].map((event) => ({ ...event, ...blanks }));
  const changes = JSON.stringify(one) === JSON.stringify(other) ? [] : changesBetween(one, other);
  return changes.length === 0 ? null : { seq, before, after, changes };
}

/** Moves both cursors on to the first pair of events that differ. */
export async function nextDivergence(
  first: Cursor,
  second: Cursor,
  comparison: Comparison,
): Promise<Divergence | null> {
  for (;;) {
    const before = first.ready ?? (await first.readOn());
    const after = second.ready ?? (await second.readOn());
    if (before === null && after === null) return null;
    if (before !== null && comparison.skips(before)) first.advance();
    else if (after !== null && comparison.skips(after)) second.advance();
    else {
      const divergence = compare(before, after, comparison);
      if (divergence !== null) return divergence;
      first.advance();
      second.advance();
    }
  }
}
