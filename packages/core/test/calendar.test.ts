import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatSpan, formatTime, parseTime } from '../src/calendar.js';

// The clocks go forward at 02:00 on the second day.
const newYork = { date: '2019-03-09', timeZone: 'America/New_York' };
const HOUR = 3600;

test('a dated run shows the local date and clock, across a change of the clocks', () => {
  expect(formatTime(25 * HOUR, newYork)).toBe('2019-03-10 01:00:00');
  expect(formatTime(26 * HOUR, newYork)).toBe('2019-03-10 03:00:00');
  expect(formatTime(26 * HOUR, undefined)).toBe('26:00:00');
  expect(formatSpan(25 * HOUR, 26 * HOUR, newYork)).toBe('2019-03-10 01:00:00 to 03:00:00');
  expect(formatSpan(23 * HOUR, 25 * HOUR, newYork)).toBe('2019-03-09 23:00:00 to 2019-03-10 01:00:00');
});

test.each([
  ['2019-03-10 03:00', 26 * HOUR],
  ['2019-03-10T03:00:00.25', 26 * HOUR + 0.25],
  ['2019-03-10', 24 * HOUR],
  ['2019-03-08 23:00', -HOUR],
  ['07:15', 7.25 * HOUR],
  ['27:00', 26 * HOUR],
  ['97200', 27 * HOUR],
  ['2019-02-30 07:00', undefined],
  ['2019-03-10 7', undefined],
  ['2019-03-1007:00', undefined],
  ['-5', undefined],
  ['', undefined],
])('%j is read as %s', (text, time) => expect(parseTime(text, newYork)).toBe(time));

test('a run with no calendar has no dates', () => expect(parseTime('2019-03-10 03:00', undefined)).toBeUndefined());

test('a time that is shown reads back as itself', () =>
  fc.assert(fc.property(fc.nat(60 * 24 * HOUR), (time) => parseTime(formatTime(time, newYork), newYork) === time)));
