import fc from 'fast-check';
import { expect, test } from 'vitest';
import { demandOf, refusalOf, workbook } from './samples.js';

const read = (times: string[], options = {}) =>
  demandOf(`time,origin,destination\n${times.map((time) => `"${time}",0,1`).join('\n')}`, options);
const secondsOf = async (times: string[], options = {}) => (await read(times, options)).rows.map((row) => row.appears);

test.each([
  ['52200', 52200],
  ['14:30', 52200],
  ['7:05:09.25', 25509.25],
  ['25:10', 90600],
  ['2:30 PM', 52200],
  ['12:05 a.m.', 300],
  ['2026-03-04 14:30', 52200],
  ['2026-03-04T14:30:00.000Z', 52200],
  ['2026-03-04 14:30:00 -05:00', 52200],
  ['2026-03-04T14:30+0530', 52200],
  ['20260304T143000', 52200],
  ['2026/3/4 14:30', 52200],
  ['25.03.2026 14:30', 52200],
  ['3/25/26 2:30 PM', 52200],
  ['03/03/2026 14:30', 52200],
  ['4-Mar-26 14:30', 52200],
  ['Wed, March 4, 2026 at 2:30 pm', 52200],
])('%s is %d s', async (time, expected) => {
  expect(await secondsOf([time])).toEqual([expected]);
});

test.each(['-5', '7:60', '13:00 pm', '2026-02-30 08:00', '2026-03-04 25:00', '31/31/2026', 'Infinity', '0x10'])(
  '%s is no time',
  async (time) => {
    expect(await refusalOf(read([time]))).toContain(`line 2: time "${time}" is not a time`);
  },
);

test('days count from midnight of the earliest, wherever it is in the file', async () => {
  expect(await secondsOf(['2027-01-01 00:10', '2026-12-31 23:50'])).toEqual([87000, 85800]);
});

test('a change of the clocks keeps the true gap', async () => {
  expect(await secondsOf(['2026-03-29 01:50+01:00', '2026-03-29 03:10+02:00'])).toEqual([6600, 7800]);
});

test('any instant, in any offset, keeps its time of day', async () => {
  const dates = fc.date({ min: new Date('1990-01-01'), max: new Date('2090-01-01'), noInvalidDate: true });
  await fc.assert(
    fc.asyncProperty(dates, fc.constantFrom('', 'Z', '+09:00', '-03:30'), async (date, offset) => {
      expect(await secondsOf([date.toISOString().replace('Z', offset)])).toEqual([
        (date.getTime() % 86_400_000) / 1000,
      ]);
    }),
  );
});

test('03/04/2026 stops, unless a setting or another date settles it', async () => {
  const times = ['03/04/2026 00:00', '04/04/2026 00:00'];
  expect(await refusalOf(read(times))).toMatch(/line 2: .* is ambiguous.*\nSet demand\.dateOrder/);
  expect(await secondsOf(times, { dateOrder: 'dmy' })).toEqual([0, 86400]);
  expect(await secondsOf(times, { dateOrder: 'mdy' })).toEqual([0, 31 * 86400]);
  expect(await secondsOf([...times, '13/04/2026 00:00'])).toEqual([0, 86400, 864000]);
});

test.each([
  [['13/04/2026', '04/13/2026'], 'line 3: time "04/13/2026" is not a time (dates are read as dmy)'],
  [['08:00', '2026-03-04 08:00'], 'line 2: time "08:00" has no date'],
  [['2026-03-04 08:00', '2026-03-04 08:00Z'], 'line 3: time "2026-03-04 08:00Z" has an offset'],
  [['46085.3125', '46086.5'], 'Set demand.timeUnit to spreadsheet or seconds'],
  [['1772609400'], 'set demand.timeUnit to unix'],
])('%j stops', async (times, message) => {
  expect(await refusalOf(read(times))).toContain(message);
});

test.each([
  ['spreadsheet', ['46085.3125', '46086.5']],
  ['unix', ['1772609400', '1772712000']],
  ['minutes', ['450', '2160']],
  ['hours', ['7.5', '36']],
])('numbers can be %s', async (timeUnit, times) => {
  expect(await secondsOf(times, { timeUnit })).toEqual([27000, 129600]);
});

test('fine fractions of seconds that span a day are seconds', async () => {
  expect(await secondsOf(['46085.31254', '50000.123456'])).toEqual([46085.313, 50000.123]);
});

test("a workbook's dates and times of day", async () => {
  const sheet = (...days) =>
    workbook({ S: [['time', 'origin', 'destination'], ...days.map((n) => [{ days: n }, 0, 1])] });
  const appears = async (content) => (await demandOf(content)).rows.map((row) => row.appears);
  expect(await appears(sheet(46085 + 7.25 / 24, 46086 + 8 / 24))).toEqual([26100, 115200]);
  expect(await appears(sheet(7.25 / 24, 25 / 24))).toEqual([26100, 90000]);
  const everySeventh = Array.from({ length: 200 }, (_, n) => 61_000 + 7 * n);
  for (const day of [0, 46085])
    expect(await appears(sheet(...everySeventh.map((time) => day + time / 86_400)))).toEqual(everySeventh);
});

test("a clock time falls on its row's day", async () => {
  const dated = 'time,arrive_by,origin,destination\n2026-03-04 07:00,,0,1\n2026-03-05 07:00,08:00,0,1';
  const apart = 'date,time,arrive_by,origin,destination\n2026-03-04,07:00,,0,1\n20260305,07:00,08:00,0,1';
  for (const content of [dated, apart])
    expect((await demandOf(content)).rows[1]).toMatchObject({ appears: 111600, arriveBy: 115200 });
});

test('a date over 400 days from the median is set aside, and does not move the clock', async () => {
  const { rows, calendar, warnings } = await read(['2020-08-01 07:00', '2009-01-01 00:01', '2020-08-01 07:05']);
  expect(rows.map((row) => [row.appears, row.reason])).toEqual([
    [25200, undefined],
    [25200, 'impossible_times'],
    [25500, undefined],
  ]);
  expect(calendar).toEqual({ date: '2020-08-01', timeZone: null });
  expect(warnings).toEqual([expect.stringContaining('1 impossible_times')]);
});

test('a record of years has no strays, so long as it has no long gap', async () => {
  const months = Array.from({ length: 48 }, (_, n) => new Date(Date.UTC(2020, n)).toISOString().slice(0, 10));
  expect((await read(months)).warnings).toEqual([]);
});

test.each([
  ['America/New_York', ['2025-03-09 01:55', '2025-03-09 03:05'], [6900, 7500]],
  ['Europe/Rome', ['2025-10-26 01:00', '2025-10-26 04:00'], [3600, 18000]],
  ['America/New_York', ['2025-06-02T02:00:00Z', '2025-06-01 23:00'], [79200, 82800]],
  ['America/Sao_Paulo', ['2018-11-04 01:00', '2018-11-05 00:00'], [0, 82800]],
  ['Asia/Kathmandu', ['2025-06-01T00:00:00Z'], [20700]],
])('in %s, %j are %j s after midnight', async (timeZone, times, expected) => {
  expect(await secondsOf(times, { timeZone })).toEqual(expected);
});

test('an unknown time zone stops', async () => {
  expect(await refusalOf(read(['07:00'], { timeZone: 'Mars/Olympus' }))).toContain('demand.timeZone: "Mars/Olympus"');
});
