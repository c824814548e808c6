import { expect, test } from 'vitest';
import { needsData } from '#testing/needs.ts';
import { planeOf, readMap } from '../../src/index.js';
import { readBuildings } from '../../src/maps/read-buildings.js';

const sum = (values: number[]) => values.reduce((total, value) => total + value);

test("Trento's shapefile has its 1,905 lines and 100.1 km", async (context) => {
  const { report } = await readMap(needsData(context, 'trento/roads.shp'));
  expect(report.read.roads).toBe(1905);
  expect(report.read.km).toBeCloseTo(100.1, 1);
  // 1,652 line ends are strongly connected; a loop with no junction on it gains two nodes.
  expect(report.nodes).toBe(1652 + 2);
  expect(report.credit).toContain('OpenStreetMap');
});

test("with the study's settings it agrees with the graph that was made from it", async (context) => {
  const options = { oneWay: 'ignore', speedByLanes: [30, 50, 70] } as const;
  const { map } = await readMap(needsData(context, 'trento/roads.shp'), options);
  const { map: graph } = await readMap(needsData(context, 'trento-graph'));
  expect([map.nodes.id.length, graph.nodes.id.length]).toEqual([1669 + 2, 1669]);
  expect(Math.abs(sum(map.edges.metres) / sum(graph.edges.metres) - 1)).toBeLessThan(0.01);
  expect(Math.abs(sum(map.edges.seconds) / sum(graph.edges.seconds) - 1)).toBeLessThan(0.01);

  const buildings = await readBuildings(needsData(context, 'trento/buildings.shp'), map);
  expect([buildings.length, buildings[31].group, buildings[21].group]).toEqual([4475, 'industrial', 'industrial']);
});

test.for<[string, number, number]>([
  ['osm/midtown-manhattan.osm.pbf', -73.9855, 40.758],
  ['osm/monaco.osm.gz', 7.4275, 43.7394],
  ['osm/bautzen.osm', 14.4125, 51.1893],
  ['geojson/gothenburg-roads.geojson', 11.9797, 57.6975],
  ['fleetpy-example', 11.646, 48.101],
])('%s has a node near %d, %d', async ([file, lon, lat], context) => {
  const { map } = await readMap(needsData(context, file));
  const place = (await planeOf(map))!(lon, lat);
  expect(Math.min(...map.nodes.x.map((x, i) => Math.hypot(x - place.x, map.nodes.y[i] - place.y)))).toBeLessThan(150);
  expect(map.credit).toContain('OpenStreetMap');
});
