import { remembering } from './memo.js';
import { seconds, type Seconds } from './units.js';

const twoDigits = (value: number): string => (value >= 0 && value < 10 ? `0${value}` : `${value}`);

/** "07:15:00". Hours go on past 24 on later days, as in timetables; `parseClock` reads it back. */
export function formatClock(time: number): string {
  const whole = Math.floor(time);
  return `${twoDigits(Math.floor(whole / 3600))}:${twoDigits(Math.floor(whole / 60) % 60)}:${twoDigits(whole % 60)}`;
}

/** Reads "07:15", "25:10:30.5" or plain seconds. */
export function parseClock(text: string): Seconds | undefined {
  const trimmed = text.trim();
  if (/^\d{1,12}(\.\d+)?$/.test(trimmed)) return seconds(Number(trimmed));
  const parts = /^(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$/.exec(trimmed);
  return parts === null ? undefined : seconds(Number(parts[1]) * 3600 + Number(parts[2]) * 60 + Number(parts[3] ?? 0));
}

/** Ties a run to the calendar: its time 0 is the local midnight that begins `date`, and its times are elapsed seconds. */
export interface Calendar {
  /** As `2026-03-04`. */
  readonly date: string;
  /** A name such as `Europe/Rome`, an offset such as `+01:00`, or null where only the local clock is known. */
  readonly timeZone: string | null;
}

/** What the calendar and the clock on the wall show. */
export interface LocalTime {
  readonly date: string;
  /** 1 for Monday, to 7 for Sunday. */
  readonly weekday: number;
  /** Since midnight, by the clock. */
  readonly seconds: number;
}

export const DAY = 86_400;

/** Seconds ahead of UTC at an instant, which is in seconds since 1970. */
export type UtcOffsets = (instant: number) => number;

const FIXED_OFFSET = /^(?:UTC|GMT)?(?:([+-])(0\d|1[0-4]):([0-5]\d)(?::(\d\d))?)?$/;

function fixedOffset(text: string): number | undefined {
  const match = FIXED_OFFSET.exec(text);
  if (match === null) return undefined;
  const [, sign, hours = 0, minutes = 0, seconds = 0] = match;
  return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

/** Intl takes microseconds to answer, so it is asked about each day once. No zone changes twice in a day. */
function namedOffsets(timeZone: string): UtcOffsets {
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  const ask: UtcOffsets = (instant) => fixedOffset(format.format(instant * 1000).replace(/.* /, '')) ?? 0;
  const offsetsOn = remembering((day: number) => {
    let [last, change] = [day * DAY, (day + 1) * DAY];
    const [before, after] = [ask(last), ask(change)];
    while (before !== after && change - last > 1) {
      const middle = Math.floor((last + change) / 2);
      if (ask(middle) === before) last = middle;
      else change = middle;
    }
    return { before, change, after };
  });
  return (instant) => {
    const { before, change, after } = offsetsOn(Math.floor(instant / DAY));
    return instant < change ? before : after;
  };
}

/** Throws a RangeError for an unknown zone. */
export const offsetsIn: (timeZone: string | null) => UtcOffsets = remembering((timeZone) => {
  const fixed = timeZone === null ? 0 : fixedOffset(timeZone);
  return fixed === undefined ? namedOffsets(timeZone ?? 'UTC') : () => fixed;
});

export function isTimeZone(name: unknown): name is string {
  try {
    return typeof name === 'string' && name !== '' && Boolean(offsetsIn(name));
  } catch {
    return false;
  }
}

/**
 * The instants that a local time may stand for, the likelier first: two in the hour that the clocks repeat or skip.
 * `local` is seconds since 1970 by the local clock.
 */
export function instantsOf(local: number, offsets: UtcOffsets): [number] | [number, number] {
  const [before, after] = [offsets(local - DAY), offsets(local + DAY)];
  if (before === after) return [local - before];
  const [early, late] = [offsets(local - before) === before, offsets(local - after) === after];
  return early === late ? [local - before, local - after] : [local - (early ? before : after)];
}

/* eslint-disable no-restricted-globals -- Date only converts here: it never reads the clock. */

/** The date of a day that is counted from 1970. */
export const dateOfDay: (day: number) => string = remembering((day) =>
  Math.abs(day) < 2_900_000 ? new Date(day * DAY * 1000).toISOString().slice(0, 10) : '?',
);

const dayOfDate: (date: string) => number = remembering((date) => Date.parse(date) / 1000 / DAY);

/* eslint-enable no-restricted-globals */

export const isDate = (text: unknown): text is string =>
  typeof text === 'string' && /^\d{4}-\d\d-\d\d$/.test(text) && dateOfDay(dayOfDate(text)) === text;

/** The instant of the run's time 0. */
export const startOf = ({ date, timeZone }: Calendar): number =>
  instantsOf(dayOfDate(date) * DAY, offsetsIn(timeZone))[0];

/** The local date and time at a time of the run. */
export function localTime(calendar: Calendar, time: number): LocalTime {
  const instant = startOf(calendar) + Math.floor(time);
  const local = instant + offsetsIn(calendar.timeZone)(instant);
  const day = Math.floor(local / DAY);
  return { date: dateOfDay(day), weekday: (((day % 7) + 10) % 7) + 1, seconds: local - day * DAY + (time % 1) };
}

/**
 * "2026-03-04 07:15:00" by the local clock or, for a run with no calendar, as `formatClock`.
 * The date is left out where it is that of the time `beside`, which the reader has already been given.
 */
export function formatTime(time: number, calendar: Calendar | undefined, beside?: number): string {
  if (calendar === undefined) return formatClock(time);
  const { date, seconds } = localTime(calendar, time);
  const known = beside !== undefined && localTime(calendar, beside).date === date;
  return known ? formatClock(seconds) : `${date} ${formatClock(seconds)}`;
}

/** "2026-03-04 07:15:00 to 09:30:00". */
export const formatSpan = (from: number, to: number, calendar: Calendar | undefined): string =>
  `${formatTime(from, calendar)} to ${formatTime(to, calendar, from)}`;

/**
 * The time of the run for what `parseClock` reads or, with a calendar, for `2026-03-04 07:15`: negative before its
 * first day. A clock with no date is the local one on the first day; plain seconds are those elapsed.
 */
export function parseTime(text: string, calendar: Calendar | undefined): number | undefined {
  if (calendar === undefined || !/[-:]/.test(text)) return parseClock(text);
  const [, date = calendar.date, clock = '0:00'] = /^(?:(\d{4}-\d\d-\d\d)(?:[ T]|$))?(\d+:.*)?$/.exec(text.trim()) ?? [
    text,
    '',
  ];
  const seconds = parseClock(clock);
  if (seconds === undefined || !isDate(date)) return undefined;
  const local = dayOfDate(date) * DAY + Math.floor(seconds);
  const whole = instantsOf(local, offsetsIn(calendar.timeZone))[0] - startOf(calendar);
  return Math.round((whole + (seconds % 1)) * 1000) / 1000;
}
