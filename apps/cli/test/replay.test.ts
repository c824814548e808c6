import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, shuttles } from './cli.js';
import { jsonLines, sharedRide } from './shared-ride.js';

test('the events come as sentences, or as the lines of the log', () => {
  const { folder, text, events } = sharedRide();
  const lines = shuttles(['replay', folder]).stdout.trimEnd().split('\n');
  expect(lines).toHaveLength(events.length);
  expect(lines[2]).toBe(
    '      3  07:00:00  RideRequested        Passenger A asked for a ride from node a to node e: 4.00 km, 4.00 EUR alone.',
  );
  expect(shuttles(['replay', folder, '--json', '--speed', '1e5'])).toEqual({ status: 0, stdout: text, stderr: '' });
});

test('filters and times narrow the stream', () => {
  const { folder } = sharedRide();
  const stream = (...flags: string[]) =>
    jsonLines(shuttles(['replay', folder, '--json', ...flags]).stdout).map(({ type, time }) => `${type} ${time}`);
  expect(stream('--passenger', 'B', '--shuttle', '1', '--type', 'legcompleted,PassengerBoarded')).toEqual([
    'PassengerBoarded 25300',
    'LegCompleted 25500',
  ]);
  expect(stream('--from', '07:01:40', '--until', '07:05', '--type', 'ShuttleArrived')).toEqual([
    'ShuttleArrived 25300',
    'ShuttleArrived 25500',
  ]);
});

test('the state at a time is that after its last event', () => {
  const { folder, events } = sharedRide();
  const { seq } = events.findLast(({ time }) => time <= 25_320);
  const state = JSON.parse(shuttles(['replay', folder, '--at', '07:02', '--json']).stdout);
  expect(state).toEqual(JSON.parse(shuttles(['replay', folder, '--seq', String(seq), '--json']).stdout));
  expect(state).toMatchObject({ seq, passengers: [{ fareMicros: 3_000_000 }, { fareMicros: 1_000_000 }] });
  expect(shuttles(['replay', folder, '--at', '07:02', '--shuttle', '1']).stdout).toMatchInlineSnapshot(`
    "07:02:00, after event 23 of 31

    Shuttle  Seats  Stops  Doing
    1          2/4      2  driving to node d, due 07:05:00

    Stop  Node      Leg      Cost  Shared by  Off  On
       1  d     2.00 km  2.00 EUR  A, B       B    -
       2  e     1.00 km  1.00 EUR  A          A    -

    Passenger  From  To      Fare      Solo  Status
    A          a     e   3.00 EUR  4.00 EUR  riding in shuttle 1
    B          b     d   1.00 EUR  2.00 EUR  riding in shuttle 1
    "
  `);
});

test('a passenger can be asked for before and after their trip', () => {
  const { folder } = sharedRide();
  const at = (time: string) => shuttles(['replay', folder, '--at', time, '--passenger', 'B']).stdout;
  expect(at('06:00')).toBe('Before the run, which begins at 07:00:00\n\nPassenger B has not asked for a ride yet.\n');
  expect(at('09:00')).toContain('Passenger B left shuttle 1 at node d after 2.00 km and owed 1.00 EUR.');
});

test('following prints what is written later, and ends with the run', async () => {
  const { folder, file, text } = sharedRide();
  writeFileSync(file, text.slice(0, 2000));
  const child = spawn(process.execPath, [CLI, 'replay', folder, '--follow', '--json']);
  onTestFinished(() => void child.kill());
  let output = '';
  child.stdout.on('data', (data) => (output += data));
  child.stdout.once('data', () => appendFileSync(file, text.slice(2000)));
  expect(await once(child, 'close')).toEqual([0, null]);
  expect(output).toBe(text);
});

test('a log cut mid-line replays up to the cut, with a warning', () => {
  const { folder, file, text, events } = sharedRide();
  writeFileSync(file, text.slice(0, -20));
  const { status, stdout, stderr } = shuttles(['replay', folder, '--json']);
  expect([status, jsonLines(stdout)]).toEqual([0, events.slice(0, -1)]);
  expect(stderr).toContain(`warning: ${file}, line ${events.length}: the log ends in the middle of this line`);
});

test('a newer format is refused by name', () => {
  const { folder, file, text } = sharedRide();
  writeFileSync(file, text.replace(/"format":\d/, '"format":3'));
  expect(shuttles(['replay', folder])).toMatchObject({ status: 2, stderr: expect.stringContaining('is in format 3') });
});

test('an id cannot drive the terminal or forge a line', () => {
  const { folder, events } = sharedRide('\x1b[2J\nB');
  const { stdout } = shuttles(['replay', folder]);
  expect(stdout).toContain('Passenger \\x1b[2J\\nB asked');
  expect(stdout.trimEnd().split('\n')).toHaveLength(events.length);
});

test.each([
  [['--at', 'noon'], '--at: "noon" is not a time'],
  [['--seq', '999'], 'there is no event 999'],
  [['--type', 'LegPriced'], '"LegPriced" is not a type of event'],
  [['--passenger', 'b'], 'there is no passenger "b"'],
  [['--from', '23:00', '--until', '01:00'], '--until 01:00 is before --from 23:00'],
  [['--speed', '0'], '--speed: "0" is not a speed'],
  [['--seq', '1', '--follow'], '--follow is for the stream of events'],
])('%j is bad usage', (flags, message) => {
  expect(shuttles(['replay', sharedRide().folder, ...flags])).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
