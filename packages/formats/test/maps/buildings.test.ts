import { expect, test } from 'vitest';
import { readMap } from '../../src/index.js';
import { readBuildings } from '../../src/maps/read-buildings.js';
import { at, dbf, geoJson, line, saved, shp } from './map-files.js';

const square = (west: number, south: number, side: number) =>
  [
    [0, 0],
    [0, 1],
    [1, 1],
    [1, 0],
    [0, 0],
  ].map(([x, y]) => [west + x * side, south + y * side]);

test('a building is the centre of its area, with its record number and its group in the .cpg encoding', async () => {
  const withHole = [square(0, 0, 40), square(0, 0, 20).toReversed()];
  const path = saved({
    'b.shp': shp([[square(100, 200, 10)], [], withHole], 5),
    'b.dbf': dbf([{ GROUP: 'residential' }, {}, { GROUP: '\xe4\xee\xec' }]),
    'b.cpg': 'ANSI 1251',
  });
  expect(await readBuildings(path, { crs: null })).toEqual([
    { record: 0, group: 'residential', x: 105, y: 205 },
    { record: 2, group: 'дом', x: 23.33, y: 23.33 },
  ]);
});

test("GeoJSON's polygons and points land in the map's plane", async () => {
  const { map } = await readMap(
    saved({
      'r.geojson': geoJson([
        line([
          [0, 0],
          [500, 0],
        ]),
      ]),
    }),
  );
  const rings = [square(0, 0, 40), square(0, 0, 20)].map((ring) => ring.map(([x, y]) => at(x, y)));
  const features = [
    { properties: { group: 'industrial' }, geometry: { type: 'Polygon', coordinates: rings } },
    { geometry: { type: 'Point', coordinates: at(100, 50) } },
  ];
  const buildings = await readBuildings(saved({ 'b.geojson': geoJson(features) }), map);
  const seen = buildings.map(({ group, x, y }) => [
    group,
    Math.round(x - map.nodes.x[0]),
    Math.round(y - map.nodes.y[0]),
  ]);
  expect(seen).toEqual([
    ['industrial', 23, 23],
    ['', 100, 50],
  ]);
});

test('buildings on the Earth are refused for a map in plain metres', async () => {
  const path = saved({ 'b.geojson': geoJson([{ geometry: { type: 'Point', coordinates: [11, 46] } }]) });
  await expect(readBuildings(path, { crs: null })).rejects.toThrow(/plain metres/);
});
