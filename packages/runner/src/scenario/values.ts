import { parseClock, type Seconds } from '@shuttles/core';
import { limits } from '@shuttles/formats/internal';
import * as t from 'io-ts';
import { Codec, isSection, numberIn, PATH, refuse, shown, single, textIn, type Written } from './codec.js';

const within = (value: unknown, minimum: number, maximum: number): value is number =>
  typeof value === 'number' && value >= minimum && value <= maximum;

/** Tools that write JSON often put numbers in quotes. */
const amountIn = (written: unknown): unknown =>
  typeof written === 'string' && /^\d+(\.\d+)?$/.test(written) ? Number(written) : numberIn(written);

export const numberFrom = (minimum: number, maximum: number): Codec<number> =>
  single(`a number from ${minimum} to ${maximum}`, { type: 'number', minimum, maximum }, (written) => {
    const value = amountIn(written);
    return within(value, minimum, maximum) ? value : undefined;
  });

export const wholeFrom = (minimum: number, maximum: number = Number.MAX_SAFE_INTEGER): Codec<number> =>
  single(`a whole number from ${minimum} to ${maximum}`, { type: 'integer', minimum, maximum }, (written) => {
    const value = amountIn(written);
    // To many, 1.000 is a thousand.
    const grouped = /\.000$/.test(textIn(written) ?? '');
    return within(value, minimum, maximum) && Number.isInteger(value) && !grouped ? value : undefined;
  });

export const yesOrNo = single('true or false', { type: 'boolean' }, (value) =>
  typeof value === 'boolean' ? value : undefined,
);

export const text = single('some text', { type: 'string' }, textIn);

/** `loadScenario` finds the file, and no log holds its name. */
export const path = single(PATH, { type: 'string', minLength: 1 }, (value) => textIn(value) || undefined);

export const nodeId = single('a node id', { type: ['string', 'integer'] }, textIn);

export const oneOf = <const Word extends string>(words: readonly Word[]): Codec<Word> =>
  single(`one of ${words.map((word) => `"${word}"`).join(', ')}`, { enum: words }, (value) =>
    words.find((word) => word === textIn(value)?.toLowerCase()),
  );

export const clockTime = single<Seconds>(
  `a time such as 07:15, or seconds since midnight, within ${limits.timeSpanSeconds / 86_400} days`,
  { type: ['string', 'number'], minimum: 0, maximum: limits.timeSpanSeconds },
  (value) => {
    const time = parseClock(textIn(value) ?? '');
    return within(time, 0, limits.timeSpanSeconds) ? time : undefined;
  },
);

export const currencyCode = single(
  'an ISO 4217 code such as EUR, USD or JPY',
  { type: 'string', pattern: '^[A-Za-z]{3}$' },
  (value) => {
    const code = textIn(value)?.toUpperCase() ?? '';
    return code === 'EUR' || Intl.supportedValuesOf('currency').includes(code) ? code : undefined;
  },
);

export const listOf = <A>(item: Codec<A>, example: string): Codec<readonly A[]> =>
  new Codec<readonly A[]>('a list', { type: 'array', items: item.schema, minItems: 1 }, (value, context) =>
    Array.isArray(value) && value.length > 0
      ? t.array(item).validate(value, context)
      : refuse(value, context, `${shown(value)} cannot be used here.`, `Write a list, such as ${example}.`),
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
