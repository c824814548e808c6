import { shortened } from '@shuttles/core/internal';

/** A number with its spelling, so that `007` can be a count under one key and an id under another. */
export class Numeral {
  constructor(
    readonly value: number,
    readonly spelling: string,
  ) {}
}

/** Keys and values as the user wrote them, not checked yet. */
export type Written = Record<string, unknown>;

export const isSection = (value: unknown): value is Written =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Numeral);

export const numberIn = (value: unknown): unknown => (value instanceof Numeral ? value.value : value);

export function textIn(value: unknown): string | undefined {
  if (value instanceof Numeral) return value.spelling;
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}

/** A value as a message names it. */
export function shown(value: unknown): string {
  if (value === null || value === undefined) return 'an empty value';
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : 'a list';
  if (isSection(value)) return 'a section of keys';
  return typeof value === 'string' ? `"${shortened(value)}"` : shortened(textIn(value) ?? String(value));
}
