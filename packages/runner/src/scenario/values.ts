import { parseClock, type Seconds } from '@shuttles/core';
import { limits } from '@shuttles/formats/internal';
import { isSection, numberIn, PATH, single, textIn, within, type Written } from '@shuttles/core/internal/keys';

/** `loadScenario` finds the file, and no log holds its name. */
export const path = single(PATH, { type: 'string', minLength: 1 }, (value) => textIn(value) || undefined);

export const nodeId = single('a node id', { type: ['string', 'integer'] }, textIn);

export const clockTime = single<Seconds>(
  `a time such as 07:15, or seconds since midnight, within ${limits.timeSpanSeconds / 86_400} days`,
  { type: ['string', 'number'], minimum: 0, maximum: limits.timeSpanSeconds },
  (value) => {
    const time = parseClock(textIn(value) ?? '');
    return within(time, 0, limits.timeSpanSeconds) ? time : undefined;
  },
);

/** Keys are sorted, so that their order in the file does not reach the log. Undefined for what JSON cannot hold. */
function asJson(written: unknown, depth = 0): unknown {
  if (depth > limits.nesting) return undefined;
  if (Array.isArray(written)) {
    const items = written.map((item) => asJson(item, depth + 1));
    return items.includes(undefined) ? undefined : items;
  }
  if (isSection(written)) {
    const entries = Object.keys(written)
      .sort()
      .map((name) => [name, asJson(written[name], depth + 1)] as const);
    return entries.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(entries);
  }
  const value = numberIn(written);
  return value === null || Number.isFinite(value) || ['string', 'boolean'].includes(typeof value) ? value : undefined;
}

export const freeSection = single<Written>(
  `keys with text, finite numbers, lists or further keys, at most ${limits.nesting} deep`,
  { type: 'object' },
  (written) => {
    const value = asJson(written ?? {});
    return isSection(value) ? value : undefined;
  },
);
