/** The way to a value in a state: `['shuttles', '3', 'stops', 0, 'leg']`. */
export type ValuePath = readonly (string | number)[];

function childOf(value: unknown, key: string | number): unknown {
  if (value instanceof Map) return value.get(String(key));
  const owns = typeof value === 'object' && value !== null && Object.hasOwn(value, key);
  return owns ? (value as Record<string | number, unknown>)[key] : undefined;
}

/** Undefined where the path leads nowhere. */
export const valueAt = (root: unknown, path: ValuePath): unknown => path.reduce(childOf, root);

/** `shuttles.3.stops.0.leg`, with quotes round a key that needs them: `passengers."A.1".status`. */
export const formatPath = (path: ValuePath): string =>
  path.map((key) => (/^[^\s."\p{Cc}]+$/u.test(String(key)) ? key : JSON.stringify(key))).join('.');

/** Reads what `formatPath` writes. */
export function parsePath(text: string): ValuePath | undefined {
  const keys = text.match(/"(?:[^"\\]|\\.)*"|[^."]+/g);
  if (keys === null || keys.join('.') !== text) return undefined;
  try {
    return keys.map((key) => (key.startsWith('"') ? (JSON.parse(key) as string) : key));
  } catch {
    return undefined;
  }
}

export const isRecord = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
