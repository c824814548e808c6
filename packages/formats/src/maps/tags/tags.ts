/** OpenStreetMap tags, or a feature's columns under those names. Empty values are left out. */
export type Tags = ReadonlyMap<string, string>;

/** The value of the first of `keys` that is present. */
export function firstOf(tags: Tags, keys: readonly string[]): string | undefined {
  for (const key of keys) {
    const value = tags.get(key);
    if (value !== undefined) return value;
  }
  return undefined;
}
