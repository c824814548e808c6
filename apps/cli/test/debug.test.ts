import { expect, test } from 'vitest';
import { shuttles } from './cli.js';
import { jsonLines, sharedRide } from './shared-ride.js';

function debugging(commands: string[], ...flags: string[]) {
  const { folder, events } = sharedRide();
  return { events, ...shuttles(['debug', folder, ...flags], { input: commands.join('\n') }) };
}

test('it steps both ways, and stops at both ends', () => {
  const commands = ['next', 'n 5', 'back 2', 'b 99', 'goto end', 'next', 'go to 4', 'g 07:00:49', 'quit', 'next'];
  const { stdout, status, events } = debugging(commands, '--json');
  const beforeB = events.findLast(({ time }) => time === 25_200).seq;
  expect(jsonLines(stdout).map(({ event }) => event.seq)).toEqual([
    2,
    7,
    5,
    1,
    events.length,
    events.length,
    4,
    beforeB,
  ]);
  expect(status).toBe(0);
});

test('it continues to the nearest breakpoint, forwards and backwards', () => {
  const commands = ['break PassengerAlighted', 'break passenger B', 'c', 'delete 2', 'c', 'c', 'c', 'reverse'];
  const stops = jsonLines(debugging(commands, '--json').stdout).flatMap(({ event }) => event ?? []);
  expect(stops.map(({ type, passenger = '' }) => `${type} ${passenger}`)).toEqual([
    'RideRequested B',
    'PassengerAlighted B',
    'PassengerAlighted A',
    'RunFinished ',
    'PassengerAlighted A',
  ]);
});

test('it leads from a fare to the event that changed it', () => {
  const commands = [
    'break fare A',
    'continue',
    'why passengers.A.fareMicros',
    'changes',
    'print shuttles.1.stops.0.node',
  ];
  expect(debugging(commands, '--at', '07:00:10').stdout).toMatchInlineSnapshot(`
    "31 events, 07:00:00 to 07:06:40. Type \`help\` for the commands.
         10  07:00:00  ShuttleDeparted      Shuttle 1 set off for its next stop, from node a to node e: 4.00 km, due at 07:06:40.
    (debug) break fare A
    Breakpoint 1: fare A
    (debug) continue
    Breakpoint 1: fare A
         17  07:00:50  FaresQuoted          Shuttle 1 quoted 3.00 EUR to passenger A and 1.00 EUR to passenger B.
             passengers.B.fareMicros: null → 1000000 (1.00 EUR)
             passengers.A.fareMicros: 4000000 (4.00 EUR) → 3000000 (3.00 EUR)
    (debug) why passengers.A.fareMicros
          3  07:00:00  RideRequested        Passenger A asked for a ride from node a to node e: 4.00 km, 4.00 EUR alone.
             nothing → null
          7  07:00:00  FaresQuoted          Shuttle 1 quoted 4.00 EUR to passenger A.
             null → 4000000 (4.00 EUR)
         17  07:00:50  FaresQuoted          Shuttle 1 quoted 3.00 EUR to passenger A and 1.00 EUR to passenger B.
             4000000 (4.00 EUR) → 3000000 (3.00 EUR)   <- now
         30  07:06:40  PassengerAlighted    Passenger A left shuttle 1 at node e after 4.00 km and owed 3.00 EUR.
             3000000 (3.00 EUR) → nothing
    (debug) changes
         17  07:00:50  FaresQuoted          Shuttle 1 quoted 3.00 EUR to passenger A and 1.00 EUR to passenger B.
             passengers.B.fareMicros: null → 1000000 (1.00 EUR)
             passengers.A.fareMicros: 4000000 (4.00 EUR) → 3000000 (3.00 EUR)
             shuttles.1.riders.1.fareMicros: null → 1000000 (1.00 EUR)
             shuttles.1.riders.0.fareMicros: 4000000 (4.00 EUR) → 3000000 (3.00 EUR)
    (debug) print shuttles.1.stops.0.node
    1 (node b)
    "
  `);
});

test('piped commands stop at the first mistake', () => {
  const { status, stdout, stderr } = debugging(['# a comment', '', 'state passenger A', 'fly', 'next'], '--json');
  expect(jsonLines(stdout)).toEqual([{ seq: 1, time: 25_200, passenger: null }]);
  expect([status, stderr]).toEqual([2, 'error: "fly" is not a command.\nType `help` for the commands.\n']);
});

test('a condition stops it in both directions, with the values that met it', () => {
  const when = ['break when passengers.*.fareMicros == 3000000', 'break when totals.fares > 0'];
  const { stdout } = debugging([...when, 'continue', 'goto end', 'reverse', 'reverse']);
  expect(stdout.match(/FaresQuoted.*\n +passengers\.A\.fareMicros: 3000000 \(3\.00 EUR\)/g)).toHaveLength(2);
  expect(stdout).toMatch(/No breakpoint was met.*\ntotals.fares had no value/);
});
