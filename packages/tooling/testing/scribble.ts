const changed = (value: unknown) => (typeof value === 'number' ? value + 7 : typeof value === 'string' ? '?' : null);

function attempt(change: () => void) {
  try {
    change();
  } catch {
    // Frozen, which is as good as a copy.
  }
}

/** Changes everything that can be reached from a value and lets itself be changed. */
export function scribbleOn(value: unknown, seen = new Set<unknown>()): void {
  if (typeof value !== 'object' || value === null || seen.has(value)) return;
  seen.add(value);
  if (value instanceof Uint8Array || value instanceof Uint32Array) return void value.fill(7);
  if (value instanceof Map || value instanceof Set) {
    for (const member of [...value.values()]) scribbleOn(member, seen);
    attempt(() => value.clear());
  }
  for (const [key, member] of Object.entries(value)) {
    scribbleOn(member, seen);
    Reflect.set(value, key, changed(member));
  }
  if (Array.isArray(value)) attempt(() => value.push('?'));
  else Reflect.set(value, 'scribbled', true);
}
