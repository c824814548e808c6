import type { LoggedEvent } from '@shuttles/core';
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
interface ComparisonRules {
  readonly skips: (event: LoggedEvent) => boolean;
  readonly blanks: object;
}

export const everyEvent: ComparisonRules = { skips: () => false, blanks: { hash: '' } };

/** A fork's own events shift every number after them, and the same choice made on other figures is the same decision. */
export const decisions: ComparisonRules = {
  skips: ({ type, step }) =>
    type === 'RunStarted' ||
    type === 'RunForked' ||
    type === 'ShuttleWithdrawn' ||
    (type === 'ShuttleAdded' && step > 1),
  blanks: { hash: '', seq: 0, step: 0, events: 0, figures: null, score: 0 },
};

function compare(
  before: LoggedEvent | null,
  after: LoggedEvent | null,
  { blanks }: ComparisonRules,
): Divergence | null {
  const seq = before?.seq ?? after?.seq ?? 0;
  if (before === null || after === null || before.type !== after.type) return { seq, before, after, changes: [] };
  const [one, other] = [before, after].map((event) => ({ ...event, ...blanks }));
  const changes = JSON.stringify(one) === JSON.stringify(other) ? [] : changesBetween(one, other);
  return changes.length === 0 ? null : { seq, before, after, changes };
}

/** Looks for the first pair of events that differ. It holds only those by which one run is ahead of the other. */
export class DivergenceSearch {
  found: Divergence | null = null;
  private readonly befores: LoggedEvent[] = [];
  private readonly afters: LoggedEvent[] = [];

  constructor(private readonly comparison: ComparisonRules) {}

  /** Takes the next event of each run, or null where its log has ended. */
  add(before: LoggedEvent | null, after: LoggedEvent | null): void {
    if (this.found !== null) return;
    const { befores, afters, comparison } = this;
    if (before !== null && !comparison.skips(before)) befores.push(before);
    if (after !== null && !comparison.skips(after)) afters.push(after);
    const comparable = (): boolean =>
      befores.length + afters.length > 0 && (befores.length > 0 || !before) && (afters.length > 0 || !after);
    while (this.found === null && comparable()) {
      this.found = compare(befores.shift() ?? null, afters.shift() ?? null, comparison);
    }
  }

  /** Both logs have ended. */
  end(): Divergence | null {
    this.add(null, null);
    return this.found;
  }
}
