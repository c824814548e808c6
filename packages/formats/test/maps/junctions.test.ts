import { describe, expect, test } from 'vitest';
import { readMap } from '../../src/index.js';
import { geoJson, line, links, osmXml, saved, type Osm } from './map-files.js';

const readLines = (...features: object[]) => readMap(saved({ 'roads.geojson': geoJson(features) }));
const readOsm = (osm: Osm) => readMap(saved({ 'roads.osm': osmXml(osm) }));
/** A line from pairs of metres east and north. */
const road = (xy: number[], tags = {}) =>
  line(
    xy.flatMap((east, i) => (i % 2 === 0 ? [[east, xy[i + 1]]] : [])),
    { maxspeed: 36, ...tags },
  );
const street = { highway: 'residential', maxspeed: '36' };

describe('lines are joined', () => {
  test('where one ends on the middle vertex of another', async () => {
    const { map, report } = await readLines(road([0, 0, 100, 0, 200, 0]), road([100, 0, 100, 50]));
    expect(links(map)).toEqual(['0>2', '1>2', '2>0', '2>1', '2>3', '3>2']);
    expect(report.joined).toEqual({ sharedVertices: 1, nearEnds: 0, endsOnSegments: 0 });
  });

  test('where ends are 0.2 m apart', async () => {
    const { map, report } = await readLines(road([0, 0, 100, 0]), road([100.2, 0, 200, 0]));
    expect(links(map)).toEqual(['0>1', '1>0', '1>2', '2>1']);
    expect(report.joined).toEqual({ sharedVertices: 0, nearEnds: 1, endsOnSegments: 0 });
    expect(report.roadKm).toBe(0.2);
  });

  test('at one node where three ends nearly meet', async () => {
    const { report } = await readLines(road([0, 0, 100, 0]), road([100.2, 0, 200, 0]), road([100, 0.3, 100, 90]));
    expect(report).toMatchObject({ nodes: 4, edges: 6, joined: { nearEnds: 2 } });
  });

  test('where an end stops just short of a line with no vertex there', async () => {
    const { map, report } = await readLines(road([0, 0, 300, 0]), road([200, 0.3, 200, 50]), road([100, 0, 100, 50]));
    expect(report.joined).toEqual({ sharedVertices: 2, nearEnds: 0, endsOnSegments: 2 });
    expect(map.edges.metres.slice(0, 6).map(Math.round)).toEqual([100, 100, 100, 100, 100, 100]);
  });

  test('where a ring is not quite closed', async () => {
    const { report } = await readLines(road([0, 0, 50, 0, 50, 50, 0, 50, 0, 0.2], { oneway: 'yes' }));
    expect(report).toMatchObject({ nodes: 3, edges: 3, joined: { nearEnds: 1 } });
  });

  test('where two OpenStreetMap dead ends are 0.2 m apart', async () => {
    const { report } = await readOsm({
      nodes: { 1: [0, 0], 2: [100, 0], 3: [100.2, 0], 4: [200, 0] },
      ways: [
        [[1, 2], street],
        [[3, 4], street],
      ],
    });
    expect(report).toMatchObject({ nodes: 3, edges: 4, joined: { nearEnds: 1 } });
  });
});

describe('lines are not joined', () => {
  test('where a bridge crosses a road with no shared vertex', async () => {
    const { map, report } = await readLines(road([0, 0, 200, 0]), road([100, -50, 100, 50]), road([200, 0, 100, 50]));
    expect(links(map)).toEqual(['0>1', '1>0', '1>3', '2>3', '3>1', '3>2']);
    expect(report.joined).toEqual({ sharedVertices: 0, nearEnds: 0, endsOnSegments: 0 });
  });

  test('where a bridge has a vertex right above one of the road', async () => {
    const bridge = road([100, -50, 100, 0, 100, 50], { bridge: 'yes' });
    const { report } = await readLines(road([0, 0, 100, 0, 200, 0]), bridge, road([200, 0, 100, 50]));
    expect(report).toMatchObject({ nodes: 4, edges: 6, guessed: { separateLevels: 1 } });
  });

  test('where a street ends under a bridge', async () => {
    const { report } = await readLines(road([0, 0, 200, 0], { layer: 1 }), road([100, 0.1, 100, 50]));
    expect(report).toMatchObject({ nodes: 2, dropped: { disconnectedNodes: 2 } });
  });

  test('where ends are 2 m apart', async () => {
    const { report } = await readLines(road([0, 0, 100, 0]), road([102, 0, 200, 0]));
    expect(report).toMatchObject({ nodes: 2, dropped: { disconnectedNodes: 2 } });
  });

  test('to themselves, however short', async () => {
    const { map } = await readLines(road([0, 0, 100, 0]), road([100, 0, 100.3, 0]), road([100.3, 0, 200, 0]));
    expect(map.edges.metres).toEqual([100, 100, 0.3, 0.3, 99.7, 99.7]);
  });
});

test('a street that one can enter but not leave is dropped, and the report says so', async () => {
  const { map, report, warnings } = await readLines(road([0, 0, 100, 0]), road([100, 0, 100, 250], { oneway: 'yes' }));
  expect(links(map)).toEqual(['0>1', '1>0']);
  expect(report).toMatchObject({ disconnectedKm: 0.25, dropped: { disconnectedNodes: 1, disconnectedEdges: 1 } });
  expect(warnings).toEqual(['Dropped 1 of 3 nodes (0.25 km of road) that cannot be both reached and left.']);
});

test.for([100, 0.2])('a clipped way is cut at the node it lacks, and a gap of %d m is never bridged', async (gap) => {
  const { map, report } = await readOsm({
    nodes: { 1: [0, 0], 2: [100, 0], 4: [100 + gap, 0], 5: [300, 0], 6: [150, 90] },
    ways: [
      [[1, 2, 3, 4, 5], street],
      [[1, 6, 5], street],
    ],
  });
  expect(links(map)).toEqual(['1>2', '1>5', '2>1', '4>5', '5>1', '5>4']);
  expect(report.dropped.missingNodes).toBe(1);
});

test('a bollard or a private gate cuts a road, and a plain gate does not', async () => {
  const nodesWith = async (tags: Record<string, string>) => {
    const nodes: Osm['nodes'] = { 1: [0, 0], 2: [100, 0], 3: [200, 0, tags], 4: [300, 0] };
    return (await readOsm({ nodes, ways: [[[1, 2, 3, 4], street]] })).map.nodes.id;
  };
  expect(await nodesWith({ barrier: 'bollard' })).toEqual(['1', '2']);
  expect(await nodesWith({ barrier: 'gate', access: 'private' })).toEqual(['1', '2']);
  expect(await nodesWith({ barrier: 'gate' })).toEqual(['1', '4']);
  expect(await nodesWith({ barrier: 'bollard', motor_vehicle: 'yes' })).toEqual(['1', '4']);
});

test('bends are kept, in the order of driving', async () => {
  const { map } = await readMap(
    saved({
      'r.json': JSON.stringify({
        type: 'LineString',
        coordinates: [
          [0, 0],
          [30, 40],
          [60.004, 40],
          [60, 100],
        ],
      }),
    }),
    { crs: 'metres' },
  );
  expect(map.edges.bends).toEqual([
    [30, 40, 60, 40],
    [60, 40, 30, 40],
  ]);
  expect(map.edges.metres).toEqual([140.004, 140.004]);
});
