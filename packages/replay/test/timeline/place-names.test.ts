import { expect, test } from 'vitest';
import { placeNamer } from '../../src/run/place-names.js';

// Nodes 0 to 5 lie along a street, which an avenue meets at 0, an alley at 2 and a lane at 3.
const streets = [
  [0, 1, 10, 'West 44th Street'],
  [2, 1, 90, 'West 44th Street'],
  [2, 3, 60, 'West 44th Street'],
  [3, 4, 300, 'West 44th Street'],
  [4, 5, 1, 'West 44th Street'],
  [6, 0, 50, '7th Avenue'],
  [2, 7, 5, ''],
  [3, 8, 20, 'Shubert Lane'],
];
const [from, to, metres, name] = [0, 1, 2, 3].map((column) => streets.map((row) => row[column]));
const map = { nodes: { id: [...'012345678'] }, edges: { from, to, metres, name } };

test('a place is named by its street and the nearest other that meets it', () => {
  expect([0, 1, 2, 3, 4, 5, 6, 7, 99].map(placeNamer(map))).toEqual([
    'West 44th Street at 7th Avenue',
    'West 44th Street at 7th Avenue',
    'West 44th Street near Shubert Lane',
    'West 44th Street at Shubert Lane',
    'West 44th Street near Shubert Lane',
    'West 44th Street',
    '7th Avenue near West 44th Street',
    undefined,
    undefined,
  ]);
});

test("a stop's own name comes first, also where streets have none", () => {
  const stops = [{ id: 'a', name: 'Times Square', node: 0 }];
  expect(placeNamer({ ...map, stops })(0)).toBe('Times Square');
  expect([0, 1].map(placeNamer({ ...map, edges: { from, to, metres }, stops }))).toEqual(['Times Square', undefined]);
});
