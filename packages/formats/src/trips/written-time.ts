import { parseClock } from '@shuttles/core';
import { DAY } from '@shuttles/core/internal';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** A time as a cell gives it. */
export interface WrittenTime {
  /** Days since 1970; undefined for a time with no date. */
  readonly day: number | undefined;
  readonly seconds: number;
  /** Seconds ahead of UTC, where the cell says so. */
  readonly offset: number | undefined;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const LONGEST = 80;

const CLOCK = /^(\d+:\d\d(?::\d\d(?:[.,]\d+)?)?|\d\d?(?= ?[ap])) ?(?:([ap])\.? ?m\.?)?$/;
const OFFSET = / ?(?:z|utc|gmt|(?:utc|gmt)? ?([+-])(\d\d?)(?::?([0-5]\d))?(?: utc)?)$/;
/** Java and Temporal write the zone's name after its offset. */
const ZONE_NAME = /(?<=[+-]\d\d:\d\d|z)\[[\w/+-]+\]$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const COMPACT = /^(\d{4})(\d\d)(\d\d)[t ](\d\d):?(\d\d):?(\d\d)/;
const DATE =
  /^(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/. ]) ?(\d\d?|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ] ?(\d{1,4})(?:$|t|,? (?:at )?)/;

const tidy = (text: string): string =>
  text
    .slice(0, LONGEST)
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(ZONE_NAME, '')
    .replace(WEEKDAY, '')
    .replace(COMPACT, '$1-$2-$3 $4:$5:$6');

function parseTimeOfDay(text: string): number | undefined {
  const [, clock, half] = CLOCK.exec(text) ?? [];
  if (clock === undefined) return undefined;
  const time = parseClock(clock.includes(':') ? clock.replace(',', '.') : `${clock}:00`);
  if (time === undefined || half === undefined) return time;
  return time >= 13 * 3600 ? undefined : (time % (DAY / 2)) + (half === 'p' ? DAY / 2 : 0);
}

function dayOf(yearText: string, monthText: string, dayText: string): number | undefined {
  if (yearText.length % 2 !== 0) return undefined;
  const year = Number(yearText) + (yearText.length === 2 ? 2000 : 0);
  const month = /\d/.test(monthText) ? Number(monthText) - 1 : MONTHS.findIndex((name) => name.startsWith(monthText));
  const date = new Date(Date.UTC(year, month, Number(dayText)));
  // Date rolls 31 April over into May.
  const real = date.getUTCMonth() === month && date.getUTCFullYear() === year;
  return real ? date.getTime() / 1000 / DAY : undefined;
}

/** The order that a date's own form settles. */
function orderOfForm([, first = '', separator, second = '', third = '']: readonly string[]): DateOrder | undefined {
  if (/[a-z]/.test(first)) return 'mdy';
  if (first.length === 4) return 'ymd';
  if (/[a-z]/.test(second)) return 'dmy';
  // 26-03-04 may well begin with its year.
  if (separator === '-' && third.length === 2) return undefined;
  if (Number(first) > 12) return 'dmy';
  return Number(second) > 12 ? 'mdy' : undefined;
}

const isAllSmallNumbers = (date: readonly string[]): boolean =>
  /^\d\d?$/.test(date[1] ?? '') && /\d/.test(date[3] ?? '');

/** The order that a date such as 25/03/2026 gives away for the likes of 03/04/2026. */
export function orderShownBy(text: string): DateOrder | undefined {
  const date = DATE.exec(tidy(text));
  return date !== null && isAllSmallNumbers(date) ? orderOfForm(date) : undefined;
}

/** `fileOrder` is asked only where the order matters; it is told whether day and month are the same number. */
function dayIn(date: readonly string[], fileOrder: (alike: boolean) => DateOrder): number | undefined {
  const [, first = '', , second = '', third = ''] = date;
  const alike = Number(first) === Number(second) && third.length === 4;
  const order = isAllSmallNumbers(date) ? fileOrder(alike) : orderOfForm(date);
  if (order === 'ymd') return dayOf(first, second, third);
  return order === 'mdy' ? dayOf(third, first, second) : dayOf(third, second, first);
}

const ISO = /^(\d{4}-\d\d-\d\d)[ T]([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(Z?)$/;
const isoDays = new Map<string, number | undefined>();

/** The form that millions of rows have, without the cost of trying every other. */
function parseIso(cell: string): WrittenTime | undefined {
  const match = ISO.exec(cell);
  if (match === null) return undefined;
  const [, date = '', hours, minutes, seconds, utc] = match;
  if (!isoDays.has(date)) isoDays.set(date, dayOf(date.slice(0, 4), date.slice(5, 7), date.slice(8)));
  const day = isoDays.get(date);
  if (day === undefined) return undefined;
  return { day, seconds: Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds), offset: utc ? 0 : undefined };
}

/** A clock time, a date, or both, perhaps with an offset from UTC. Undefined for anything else. */
export function parseMoment(cell: string, fileOrder: (alike: boolean) => DateOrder): WrittenTime | undefined {
  if (cell.length > LONGEST) return undefined;
  const iso = parseIso(cell);
  if (iso !== undefined) return iso;
  const text = tidy(cell);
  const date = DATE.exec(text);
  const rest = text.slice(date?.[0].length ?? 0);
  const zone = date === null ? null : OFFSET.exec(rest);
  const seconds = date !== null && rest === '' ? 0 : parseTimeOfDay(rest.slice(0, zone?.index));
  if (seconds === undefined) return undefined;
  if (date === null) return { day: undefined, seconds, offset: undefined };
  const day = dayIn(date, fileOrder);
  if (day === undefined || seconds > DAY) return undefined;
  if (zone === null) return { day, seconds, offset: undefined };
  const [, sign, hours = '0', minutes = '0'] = zone;
  if (Number(hours) > 14) return undefined;
  return { day, seconds, offset: (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60) };
}
