import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SortingSpool } from '../../src/files/spool.js';
import { readFleetPyResults } from '../../src/records/fleetpy.js';
import { readRideTable } from '../../src/records/ride-table.js';
import { fileWith, FLEETPY_TASKS, FLEETPY_USERS, fleetPyFolder, refusalOf, street } from './samples.js';

const story = ({ tasks }) =>
  [...tasks].map((task) =>
    task.kind === 'drive'
      ? `${task.departs}-${task.arrives} drive ${task.metres} m on ${task.edges}`
      : [
          `${task.time} at ${task.node}`,
          ...task.alighting.map((id) => `-${id}`),
          ...task.boarding.map((id) => `+${id}`),
        ].join(' '),
  );

describe("an operator's table", () => {
  const HEADER = 'vehicle,passenger,pickup_time,dropoff_time,origin,destination,fare';
  const readWith = (table, rows) =>
    readRideTable(fileWith([HEADER, ...rows].join('\n')), { map: street, table, maxSnap: 250 });
  const read = (...rows) => readWith({}, rows);

  test('unsorted rides become stops joined by shortest paths', async () => {
    const { vehicles, rows, distances } = await read(
      'V,C,2000,2200,1,0,',
      'V,B,150,400,1,3,"2,50 €"',
      'V,A,0,400,0,3,€3',
    );
    expect(distances).toBe('estimated');
    expect([...rows].map((row) => row.record.chargeMicros)).toEqual([3_000_000, 2_500_000, null]);
    expect(vehicles.map(story)).toEqual([
      [
        '0 at 0 +A',
        '0-150 drive 1000 m on 0',
        '150 at 1 +B',
        '150-400 drive 2000 m on 1,2',
        '400 at 3 -B -A',
        '1800-2000 drive 2000 m on 6,5',
        '2000 at 1 +C',
        '2000-2200 drive 1000 m on 4',
        '2200 at 0 -C',
      ],
    ]);
  });

  test('within one recorded minute, drop-offs come first, but never before their own pickup', async () => {
    const { vehicles } = await read('V,B,0:05,0:05,2,3,', 'V,A,0:00,0:05,0,1,');
    expect(story(vehicles[0]).filter((line) => line.includes(' at '))).toEqual([
      '0 at 0 +A',
      '300 at 1 -A',
      '300 at 2 +B',
      '300 at 3 -B',
    ]);
  });

  test('with strict, impossible records are all named by line', async () => {
    const rows = ['V,A,8:00,7:50,0,1,', 'W,B,8:00,8:10,0,1,', 'W,C,8:00,8:20,1004,1,'];
    const message = await refusalOf(readWith({ strict: true }, rows));
    expect(message).toContain('line 2: the drop-off (07:50:00) is before its pickup (08:00:00)');
    expect(message).toContain(
      'line 4: vehicle W cannot make this pickup at 08:00:00: it is 4.0 km from its pickup at 08:00:00 on line 3',
    );
  });

  test('a ride that is too fast by itself does not take the next with it', async () => {
    const { rows } = await read('V,A,0,5,0,1004,', 'V,B,10,200,0,1,');
    expect([...rows].map((row) => row.reason)).toEqual(['impossible_times', undefined]);
  });

  test('a ride off the map is unroutable', async () => {
    const { rows, vehicles, warnings } = await read('V,A,0,200,0,99,');
    expect([[...rows][0].reason, vehicles, warnings.length]).toEqual(['off_map', [], 1]);
  });

  test.each([
    ['-6.50', -6.5],
    ['(1.00)', -1],
    ['€ -6,50', -6.5],
    ['-$1,234.50', -1234.5],
    ['6.50- EUR', -6.5],
    ['−2', -2],
    ['CHF 5.-', 5],
    ['12,50 zł', 12.5],
    ['US$.5', 0.5],
    ['-0.00', 0],
    ['12 tokens', null],
    ['1e400', null],
  ])('a fare of %j is %j', async (text, amount) => {
    const { rows } = await read(`V,A,0,200,0,1,"${text}"`, 'W,B,0,200,0,1,');
    expect([...rows][0].record.chargeMicros).toBe(amount === null ? null : amount * 1e6);
  });
});

test('a sorting spool gives what a stable sort does, in runs of any length', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(9), { maxLength: 400, size: 'max' }), fc.integer({ min: 1, max: 250 }), (keys, run) => {
      const [items, byKey] = [keys.map((key, at) => ({ key, at })), (one, other) => one.key - other.key];
      const spool = new SortingSpool(byKey, run);
      for (const item of items) spool.add(item);
      expect([...spool.sorted()]).toEqual(items.toSorted(byKey));
    }),
  );
});

describe('a FleetPy result folder', () => {
  const read = (users?, tasks?) => readFleetPyResults(fleetPyFolder(users, tasks), street);
  const STORY = [
    '0-100 drive 1001 m on 0',
    '100 at 1 +0',
    '110-210 drive 1002 m on 1',
    '210 at 2 +1',
    '220-320 drive 1003 m on 2',
    '320 at 3 -0 -1',
  ];

  test('keeps its distances and fares, and joins a drive broken off mid-edge', async () => {
    const { vehicles, rows, distances } = await read();
    expect(distances).toBe('recorded');
    expect(vehicles.map(story)).toEqual([STORY]);
    expect(rows).toMatchObject([
      { passenger: '0', record: { chargeMicros: 2_500_000 } },
      { passenger: '1', record: { chargeMicros: 1_000_000 }, party: 2 },
      { passenger: '2', record: { chargeMicros: null }, givesUp: 70 },
    ]);
  });

  test('without routes, drives follow shortest paths', async () => {
    const { vehicles } = await read(undefined, FLEETPY_TASKS.replace(/,[^,\n]*$/gm, ''));
    expect(vehicles.map(story)).toEqual([STORY]);
  });

  test.each([
    [',,0;1,\n', ',,0;9,\n', 'line 8: request 9 alights, but is not aboard'],
    ['2;-1;-1,0,1,,', '2;-1;-1,0,0;1,,', 'line 6: request 0 has already boarded, on line 3'],
    ['2;-1;-1,0,1,,', '2;-1;-1,0,1;9,,', 'line 6: request 9 boards, but is not in'],
    ['220,320', '215,320', 'line 7: vehicle 7 is still busy with its task on line 6'],
    ['320,330', '320,310', 'line 8: it ends (00:05:10) before it starts'],
    ['320,2;-1;-1', '320,1;-1;-1', 'line 7: vehicle 7 starts elsewhere than it ended on line 6'],
    [',,,0;1', ',,,0;77;1', 'line 2: node "77" is not on the map'],
    [',,,0;1', ',,,0;2;1', 'line 2: the route goes from node 0 to node 2, and the map has no such road'],
  ])('%j turned into %j is refused', async (from, to, message) => {
    expect(await refusalOf(read(undefined, FLEETPY_TASKS.replace(from, to)))).toContain(message);
  });

  test('boarding before asking is refused', async () => {
    expect(await refusalOf(read(FLEETPY_USERS.replace('50,50', '300,300')))).toContain('line 3: request 1 boards');
  });
});
