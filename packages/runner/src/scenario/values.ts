import { parseClock, type Seconds } from '@shuttles/core';
import { isTimeZone } from '@shuttles/core/internal';
import { limits } from '@shuttles/formats/internal';
import {
  isSection,
  numberFrom,
  numberIn,
  PATH,
  single,
  textIn,
  within,
  type Written,
} from '@shuttles/core/internal/keys';
import { isRight } from 'fp-ts/lib/Either.js';

/** `loadScenario` finds the file, and no log holds its name. */
export const path = single(PATH, { type: 'string', minLength: 1 }, (value) => textIn(value) || undefined);

export const nodeId = single('a node id', { type: ['string', 'integer'] }, textIn);

export const timeZone = single(
  'a time zone such as Europe/Rome, or an offset such as +01:00',
  { type: 'string' },
  (value) => (isTimeZone(value) ? value : undefined),
);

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

const SpeedFactor = numberFrom(0.01, 100);

/** Sorted by time, so that the order in the file does not reach the log. */
export const factorsByTime = single<Readonly<Record<string, number>>>(
  `different times of day before 24:00, each with ${SpeedFactor.name}, such as { "07:00": 0.6, "09:30": 1 }`,
  { type: 'object', additionalProperties: SpeedFactor.schema },
  (written) => {
    if (!isSection(written)) return undefined;
    const changes = Object.entries(written).flatMap(([clock, value]) => {
      // A bare 7 is more likely an hour than a second, so it is not guessed at.
      const [from, factor] = [clock.includes(':') ? parseClock(clock) : undefined, SpeedFactor.decode(value)];
      return from !== undefined && from < 86_400 && isRight(factor) ? [{ clock, from, factor: factor.right }] : [];
    });
    if (new Set(changes.map(({ from }) => from)).size < Object.keys(written).length) return undefined;
    changes.sort((one, other) => one.from - other.from);
    return Object.fromEntries(changes.map(({ clock, factor }) => [clock, factor]));
  },
);
