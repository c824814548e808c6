import { createNodeFinder } from '@shuttles/roads';
import { expect, test } from 'vitest';
import { generateCommuters } from '../src/commuters.js';
import { bothWays, mainStreet, mapOf } from './street.js';

const finder = createNodeFinder(mapOf(bothWays(mainStreet)));
const town = {
  seed: 1,
  count: 200,
  homes: [{ x: 10, y: 40 }],
  workplaces: [{ x: 5600, y: -30 }],
  returnTrip: false,
  patience: 600,
  maxSnap: 250,
};

test('commuters look for a lift from 30 to 15 minutes before a shift between 08:00 and 10:00', () => {
  const rows = generateCommuters(town, finder);

  expect(
    new Set(
      rows.map((row) => `${row.origin} ${row.destination} ${row.arriveBy - row.appears} ${row.arriveBy - row.givesUp}`),
    ),
  ).toEqual(new Set(['0 6 1800 900']));
  expect([...new Set(rows.map((row) => Math.floor(row.arriveBy / 1800) / 2))].sort()).toEqual([8, 8.5, 9, 9.5]);
});

test('the trip home starts eight hours after the shift, with no deadline', () => {
  const [out, home] = generateCommuters({ ...town, count: 1, returnTrip: true }, finder);

  const appears = out.arriveBy + 8 * 3600;
  expect(home).toEqual({
    ...out,
    passenger: 'P1-home',
    row: 1,
    origin: 6,
    destination: 0,
    x: 5600,
    y: -30,
    appears,
    givesUp: appears + 600,
    arriveBy: null,
  });
});

test('a larger count only adds people, and another seed changes them', () => {
  const few = generateCommuters({ ...town, count: 5 }, finder);

  expect(generateCommuters(town, finder).slice(0, 5)).toEqual(few);
  expect(generateCommuters({ ...town, count: 5, seed: 2 }, finder)).not.toEqual(few);
});

test('a building far from every road makes an unroutable row', () => {
  const [row] = generateCommuters({ ...town, count: 1, homes: [{ x: 0, y: 400 }] }, finder);

  expect([row.reason, row.detail]).toEqual(['off_map', 'a building is 400 m from the nearest road (limit 250 m)']);
});
