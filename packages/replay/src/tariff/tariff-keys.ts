import type { PriceList } from '@shuttles/core';
import {
  isDate,
  OPERATIONS,
  UNITS,
  WEEKDAYS,
  type Interval,
  type Operand,
  type PriceLine,
  type Weekday,
} from '@shuttles/core/internal';
import {
  added,
  Codec,
  currencyCode,
  isSection,
  listOf,
  numberFrom,
  oneOf,
  refuse,
  required,
  section,
  shown,
  single,
  text,
  textIn,
  withDefault,
  yesOrNo,
  type JsonSchema,
} from '@shuttles/core/internal/keys';
import { chain, map } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';

const LARGEST = 1e9;
const MOST_LINES = 1000;

/** A codec that asks more of a value, or makes something else of it. */
const refined = <A, B>(codec: Codec<A>, then: t.Validate<A, B>, schema: JsonSchema = {}): Codec<B> =>
  new Codec<B>(
    codec.name,
    { ...codec.schema, ...schema },
    (value, context) => chain((read: A) => then(read, context))(codec.validate(value, context)),
    codec.keys,
  );

const oneOrMore = <A>(item: Codec<A>, example: string): Codec<readonly A[]> => {
  const list = listOf(item, example);
  return new Codec(item.name, { anyOf: [item.schema, list.schema] }, (value, context) =>
    Array.isArray(value) ? list.validate(value, context) : map((one: A) => [one])(item.validate(value, context)),
  );
};

const byColumn = <A>(item: Codec<A>, example: string): Codec<Readonly<Record<string, A>>> =>
  new Codec('columns', { type: 'object', additionalProperties: item.schema, minProperties: 1 }, (value, context) =>
    isSection(value) && Object.keys(value).length > 0
      ? t.record(t.string, item).validate(value, context)
      : refuse(value, context, `${shown(value)} cannot be used here.`, `Name each column, as in ${example}.`),
  );

const cell = single('some text or a number', { type: ['string', 'number', 'boolean'] }, (value) =>
  typeof value === 'boolean' ? String(value) : textIn(value)?.trim(),
);

const zone = single("a zone's id or name", { type: ['string', 'number'] }, (value) => textIn(value) || undefined);

const HOURS = /^([01]?\d|2[0-4]):([0-5]\d)\s*[-–]\s*([01]?\d|2[0-4]):([0-5]\d)$/;

const hours = single('two different times of day, such as "22:00-06:00"', { type: 'string' }, (value) => {
  const [, ...parts] = HOURS.exec(textIn(value)?.trim() ?? '') ?? [];
  const [from, until] = [parts.slice(0, 2), parts.slice(2)].map((time) => time.join(':').padStart(5, '0'));
  if (from === undefined || until === undefined || from === until || from > '24:00' || until > '24:00')
    return undefined;
  return `${from}-${until}`;
});

const DAY_NAMES = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];

const dayOrSpan = single<Weekday[]>(
  `${WEEKDAYS.join(', ')}, or a span such as Mon-Fri`,
  { type: 'string' },
  (value) => {
    const names = (textIn(value) ?? '')
      .toLowerCase()
      .split(/[-–]/)
      .map((name) => name.trim());
    const days = names.map((name) => DAY_NAMES.findIndex((day) => name.length > 2 && day.startsWith(name)));
    const [first = -1, last = first] = days;
    if (first < 0 || last < 0 || days.length > 2) return undefined;
    return [...WEEKDAYS, ...WEEKDAYS].slice(first, last + (last < first ? 8 : 1));
  },
);

const date = single(
  'a date such as 2020-12-25, or a span such as 2020-12-24/2020-12-26',
  { type: 'string' },
  (value) => {
    const days = (textIn(value) ?? '').split('/').map((day) => day.trim());
    const [first = '', last = first] = days;
    return days.length <= 2 && days.every(isDate) && first <= last ? days.join('/') : undefined;
  },
);

const conditions = section({
  hours: added('From the first time of day up to the second.', oneOrMore(hours, '["07:00-09:00", "16:00-19:00"]')),
  days: added(
    'Days of the week.',
    refined(oneOrMore(dayOrSpan, '[Sat, Sun]'), (spans) => t.success(spans.flat())),
  ),
  dates: added('On these dates only.', oneOrMore(date, '[2020-12-25]')),
  notOn: added('Not on these dates.', oneOrMore(date, '[2020-12-25]')),
  shared: added('Whether another party was aboard for some of the way.', yesOrNo),
  firstOfDay: added("Whether it is that person's first ride of the day.", yesOrNo),
  from: added('The zones that the ride may start in.', oneOrMore(zone, '[132, 138]')),
  to: added('The zones that the ride may end in.', oneOrMore(zone, '[132, 138]')),
  column: added("The values that the record's columns may have.", byColumn(oneOrMore(cell, '[1, 2]'), '{ code: 2 }')),
});

const fromColumn = section({ column: required("The name of a column of the ride's record.", text) });

function operand(minimum: number): Codec<Operand> {
  const number = numberFrom(minimum, LARGEST);
  const wanted = `${number.name}, with a decimal point and no sign of a currency; or { column: NAME }`;
  return new Codec<Operand>(wanted, { anyOf: [number.schema, fromColumn.schema] }, (value, context) => {
    if (isSection(value)) return fromColumn.validate(value, context);
    if (number.is(value)) return number.validate(value, context);
    return refuse(value, context, `${shown(value)} cannot be used here.`, `Write ${wanted}.`);
  });
}

const range = refined<readonly number[], Interval>(
  listOf(numberFrom(-LARGEST, LARGEST), '[0, 0.50]'),
  ([low = 0, high = -Infinity, ...more], context) =>
    low <= high && more.length === 0
      ? t.success([low, high])
      : refuse(low, context, 'this is not a range.', 'Write the lowest and then the highest amount, as in [0, 0.50].'),
  { minItems: 2, maxItems: 2 },
);

const signed = operand(-LARGEST);
const amountOrRange = new Codec<Operand | Interval>(
  'an amount',
  { anyOf: [signed.schema, range.schema] },
  (value, context) => (Array.isArray(value) ? range : signed).validate(value, context),
);

const lineKeys = section({
  name: added('What the receipt calls this line.', text),
  add: added(
    'Adds this, or with per this for each unit. A range stands for an amount that is not known.',
    amountOrRange,
  ),
  percent: added('Adds this percentage of the total so far.', signed),
  times: added('Multiplies the total so far.', operand(0)),
  atLeast: added('Raises the total to this.', signed),
  atMost: added('Lowers the total to this.', signed),
  set: added('Replaces the total.', signed),
  round: added('Rounds the total to a multiple of this, halves up.', operand(0.000001)),
  roundUp: added('Rounds the total up to a multiple of this.', operand(0.000001)),
  per: added('The unit that add is charged for.', oneOf(UNITS)),
  of: added(
    "Whose length or time: the ride's, a lone rider's, or the party's share of each leg.",
    oneOf(['ride', 'direct', 'share']),
  ),
  after: added('Only the units beyond so many.', numberFrom(0, LARGEST)),
  upTo: added('Only the units up to so many.', numberFrom(0, LARGEST)),
  step: added('Units are charged in whole steps begun, of this size.', numberFrom(0.000001, LARGEST)),
  when: added('The line applies only if all of these hold at the pickup.', conditions),
});
type WrittenLine = t.TypeOf<typeof lineKeys>;

const METERING = ['of', 'after', 'upTo', 'step'] as const;

function flawOf(line: WrittenLine): [problem: string, remedy: string] | undefined {
  const { add, per, of, after = 0, upTo = Infinity } = line;
  const [operation, second] = OPERATIONS.filter((name) => name in line);
  const metering = METERING.find((name) => name in line);
  if (operation === undefined) return ['this line does nothing.', `Give it one of ${OPERATIONS.join(', ')}.`];
  if (second) return [`this line has both ${operation} and ${second}.`, 'Make two lines of it, in the order meant.'];
  if (per && add === undefined) return [`per does not go with ${operation}.`, 'Use add, or leave per out.'];
  if (metering && !per) return [`${metering} needs a unit.`, `Add per: one of ${UNITS.join(', ')}.`];
  if (per === 'person' && of && of !== 'ride') return [`of: ${of} does not go with people.`, 'Leave it out.'];
  if (of === 'share' && per !== 'km' && per !== 'mile') {
    return ['only a length can be shared.', 'Use per: km or per: mile, or leave of out.'];
  }
  if (upTo <= after) return ['no unit lies in this band.', 'Make upTo larger than after: both count from the start.'];
  return undefined;
}

const line = refined<WrittenLine, PriceLine>(
  lineKeys,
  (written, context) => {
    const flaw = flawOf(written);
    if (flaw) return refuse(written, context, ...flaw);
    return t.success({ ...written, name: written.name || `Line ${Number(context.at(-1)?.key) + 1}` });
  },
  {
    oneOf: OPERATIONS.map((name) => ({ required: [name] })),
    dependencies: { per: ['add'], ...Object.fromEntries(METERING.map((name) => [name, ['per']])) },
  },
);

const lines = refined<readonly PriceLine[], readonly PriceLine[]>(
  listOf(line, '[{ name: Base fare, add: 1.50 }]'),
  (all, context) =>
    all.length <= MOST_LINES
      ? t.success(all)
      : refuse(all, context, `there are more than the limit of ${MOST_LINES} lines.`, 'Put like zones in one list.'),
  { maxItems: MOST_LINES },
);

const fileKeys = section({
  $schema: added('For editors.', text),
  name: withDefault('What receipts call this tariff.', text, 'Tariff'),
  currency: added("It must be the run's. Without it, the amounts are taken to be in the run's currency.", currencyCode),
  covers: added('The rides that this tariff speaks of. By default, all.', conditions),
  tolerance: withDefault("How far a charge may lie outside the tariff's range.", numberFrom(0, LARGEST), 0),
  estimateSlack: withDefault('An estimated length may be longer by this share of itself.', numberFrom(0, 100), 0.3),
  ifMissing: added('What stands for a column that is empty or absent.', byColumn(cell, '{ tolls: 0 }')),
  lines: required('The lines apply in order to a total that starts at 0.', lines),
});

function withoutSchema(keys: t.TypeOf<typeof fileKeys>): PriceList {
  const list: PriceList & { $schema?: string | undefined } = { ...keys };
  delete list.$schema;
  return list;
}

/** It takes its own output too, so a tariff within a seal is checked as a file is. */
export const TariffKeys = new Codec<PriceList>(
  'a tariff',
  { $schema: 'http://json-schema.org/draft-07/schema#', title: 'Shuttles tariff', ...fileKeys.schema },
  (value, context) => map(withoutSchema)(fileKeys.validate(value, context)),
);
