import { isRecord } from '../is-record.js';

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
