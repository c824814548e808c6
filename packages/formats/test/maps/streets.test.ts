import { describe, expect, test } from 'vitest';
import { readMap, type MapOptions } from '../../src/index.js';
import { geoJson, line, links, osmJson, osmPbf, osmXml, saved, speeds, type Osm } from './map-files.js';

const read = (osm: Osm, options?: MapOptions) => readMap(saved({ 'a.osm': osmXml(osm) }), options);
const road = { highway: 'residential', maxspeed: '30' };

/**   1 ─ 2 ─ 3     Ways 1 and 2 run from node 4 through 5 to 6, and ways 3 and 4 from node 2 through 5 to 8.
 *    4 ─ 5 ─ 6     Way 5 is the ring, way 6 a dead end east of node 6, and way 7 is closed.
 *    7 ─ 8 ─ 9 */
const crossing: Osm = {
  nodes: {
    ...Object.fromEntries([...'123456789'].map((id, i) => [id, [100 * (i % 3), -100 * Math.floor(i / 3)]])),
    10: [300, -100],
  },
  ways: [
    [[4, 5], { ...road, name: 'Rue Émile' }],
    [[5, 6], road],
    [[2, 5], road],
    [[5, 8], road],
    [[2, 3, 6, 9, 8, 7, 4, 1, 2], road],
    [[6, 10], road],
    [[5, 1], { ...road, access: 'no' }],
  ],
};

async function bans(relations: Osm['relations'], options?: MapOptions, osm = crossing) {
  const { map, report } = await read({ ...osm, relations }, options);
  const { nodes, edges, forbidden = [] } = map;
  const drives = forbidden.map((ban) => [edges.from[ban[0]], ...ban.map((edge) => edges.to[edge])]);
  return { drives: drives.map((drive) => drive.map((node) => nodes.id[node]).join('>')).sort(), report };
}

describe('turn restrictions', () => {
  test.for<[string, string, string[]]>([
    ['no_left_turn', 'from:w1 via:n5 to:w3', ['4>5>2']],
    ['no_u_turn', 'from:w1 via:n5 to:w1', ['4>5>4']],
    ['only_straight_on', 'to:w2 from:w1 via:n5', ['4>5>2', '4>5>4', '4>5>8']],
    ['no_entry', 'from:w1 from:w3 via:n5 to:w2', ['2>5>6', '4>5>6']],
    ['no_exit', 'from:w1 via:n5 to:w2 to:w4', ['4>5>6', '4>5>8']],
    ['no_left_turn', 'from:w3 via:w2 to:w6', ['2>5>6>10']],
    ['no_u_turn', 'from:w6 via:w1 via:w2 to:w3', []],
    ['only_left_turn', 'from:w3 via:w2 to:w6', ['2>5>2', '2>5>4', '2>5>6>2', '2>5>6>5', '2>5>6>8', '2>5>8']],
    // The ring is not split at node 6.
    ['no_right_turn', 'from:w2 via:n6 to:w5', ['5>6>8']],
    ['no_left_turn', 'from:w5 via:n6 to:w6', ['2>6>10']],
    ['no_left_turn', 'from:w6 via:w1 via:w2 to:w5', ['10>6>5>4>8']],
  ])('%s %s', async ([restriction, members, expected]) => {
    const { drives, report } = await bans([[members, { restriction }]]);
    expect(drives).toEqual(expected);
    expect(report.obeyed.turnRestrictions).toBe(Math.min(1, expected.length));
  });

  test.for<[Record<string, string>, string]>([
    [{ restriction: 'no_left_turn', except: 'bicycle' }, 'car taxi bus'],
    [{ restriction: 'no_left_turn', except: 'bicycle; bus' }, 'car taxi'],
    [{ restriction: 'no_left_turn', except: 'psv' }, 'car'],
    [{ restriction: 'no_left_turn', except: 'motorcar' }, 'bus'],
    [{ restriction: 'no_left_turn', 'restriction:taxi': 'none' }, 'car bus'],
    [{ restriction: 'no_left_turn', type: 'restriction:bus' }, 'bus'],
    [{ 'restriction:motorcar': 'no_left_turn' }, 'car taxi'],
    [{ 'restriction:hgv': 'no_left_turn' }, ''],
  ])('%j binds %s', async ([tags, bound]) => {
    for (const vehicle of ['car', 'taxi', 'bus'] as const) {
      const { drives, report } = await bans([['from:w1 via:n5 to:w3', tags]], { vehicle });
      const expected = bound.includes(vehicle) ? [['4>5>2'], 0] : [[], 1];
      expect([drives, report.dropped.otherVehiclesRestrictions], vehicle).toEqual(expected);
    }
  });

  test('that cannot be used are counted, and forbid nothing', async () => {
    const relations: Osm['relations'] = [
      ['from:w1 via:n5 to:w3', { 'restriction:conditional': 'no_left_turn @ (07:00-19:00)' }],
      ['from:w1 via:n5 to:w3', { restriction: 'give_way' }],
      ['from:w1 via:n5 to:w3', {}],
      ['from:w1 to:w3', { restriction: 'no_left_turn' }],
      ['from:w1 via:n6 to:w3', { restriction: 'no_left_turn' }],
      ['from:w1 via:n5 to:w99', { restriction: 'only_left_turn' }],
      ['from:w1 via:n5 to:w7', { restriction: 'only_left_turn' }],
    ];
    const { map, report, warnings } = await read({ ...crossing, relations });
    expect([map.forbidden, report.dropped.turnRestrictions]).toEqual([undefined, 7]);
    expect(warnings).toEqual([expect.stringContaining('Could not use 7 of 7 turn restrictions')]);
  });

  const restricted: Osm = {
    nodes: crossing.nodes,
    ways: [...crossing.ways.slice(0, 6), [[10, 404], road]],
    relations: [['from:w3 via:w2 to:w6', { restriction: 'no_left_turn' }]],
  };

  test('are left out with turns: ignore', async () => {
    const { map } = await read(restricted, { turns: 'ignore' });
    expect(map).toEqual((await read({ ...restricted, relations: [] })).map);
  });

  test.for<[string, string | Uint8Array]>([
    ['PBF', osmPbf(restricted)],
    ['PBF with positions on its ways', osmPbf(restricted, { onWays: true })],
    ["Overpass's JSON", osmJson(restricted)],
    ["Overpass's JSON with positions on its ways", osmJson(restricted, { geometry: true })],
    ['XML in Latin-1', Buffer.from(osmXml(restricted).replace('?>', ' encoding="ISO-8859-1"?>'), 'latin1')],
  ])('and names are the same in %s', async ([, content]) => {
    const { map } = await readMap(saved({ map: content }));
    expect(map).toEqual((await read(restricted)).map);
    expect([map.forbidden?.length, map.edges.name?.[0]]).toEqual([1, 'Rue Émile']);
  });
});

/** A triangle whose side from node 1 to node 2 has these tags. */
const side = (tags: Record<string, string>, options?: MapOptions) =>
  read(
    {
      nodes: { 1: [0, 0], 2: [100, 0], 3: [50, 80] },
      ways: [
        [[1, 2], { ...road, ...tags }],
        [[2, 3], road],
        [[3, 1], road],
      ],
    },
    options,
  );

test.for<[Record<string, string>, number[]]>([
  [{ oneway: 'yes', 'oneway:bus': 'no' }, [1, 1, 2]],
  [{ oneway: 'yes', 'oneway:psv': 'no' }, [1, 2, 2]],
  [{ oneway: 'yes', 'busway:left': 'opposite_lane' }, [1, 1, 2]],
  [{ oneway: 'yes', 'lanes:psv:backward': '1' }, [1, 2, 2]],
  [{ oneway: '-1', 'taxi:forward': 'designated' }, [1, 2, 1]],
  [{ access: 'no', psv: 'yes' }, [0, 2, 2]],
  [{ access: 'psv', taxi: 'no' }, [0, 0, 2]],
  [{ motorcar: 'no' }, [0, 0, 2]],
  [{ bus: 'no' }, [2, 2, 0]],
  [{ highway: 'busway' }, [0, 0, 2]],
  [{ highway: 'pedestrian', taxi: 'yes' }, [0, 2, 0]],
])('a road with %j has %j directions for a car, a taxi and a bus', async ([tags, expected]) => {
  const maps = await Promise.all((['car', 'taxi', 'bus'] as const).map((vehicle) => side(tags, { vehicle })));
  expect(maps.map(({ map }) => map.edges.from.length - 4)).toEqual(expected);
});

test.for<[Record<string, string>, object]>([
  [{}, {}],
  [{ name: 'High Street;Old Road', ref: 'A1' }, { name: 'High Street' }],
  [
    { highway: 'motorway_link', ref: 'A22' },
    { name: 'A22', noStop: 1, noWalk: 1 },
  ],
  [{ tunnel: 'yes' }, { noStop: 1 }],
  [{ tunnel: 'no', foot: 'no' }, { noWalk: 1 }],
])('a road with %j is marked %j', async ([tags, expected]) => {
  const { name, noStop, noWalk } = (await side(tags)).map.edges;
  expect({ name: name?.[0], noStop: noStop?.[0], noWalk: noWalk?.[0] }).toEqual(expected);
});

describe('a layer', () => {
  const streets = (list: (...items: string[]) => unknown) => [
    line(
      [
        [0, 0],
        [50, 9],
        [100, 0],
      ],
      {
        highway: list('residential', 'tertiary'),
        oneway: 'False',
        maxspeed: list('20 mph', '25 mph'),
        name: list("King's Road", 'B'),
      },
    ),
    line(
      [
        [100, 0],
        [50, 9],
        [0, 0],
      ],
      { highway: list('residential', 'tertiary'), oneway: 'False' },
    ),
    line(
      [
        [100, 0],
        [100, 100],
      ],
      { highway: 'residential', oneway: 'True', name: 'nan' },
    ),
    line(
      [
        [100, 100],
        [0, 0],
      ],
      { highway: 'residential', oneway: 'True' },
    ),
  ];
  const features = streets((...items) => items);
  const lines = features.map((feature) => JSON.stringify(feature));

  test('has once a street that was saved in each direction', async () => {
    const { map, report } = await readMap(saved({ 'a.geojson': geoJson(features) }));
    expect([links(map), speeds(map)]).toEqual([
      ['0>1', '1>0', '1>2', '2>0'],
      [32, 32, 30, 30],
    ]);
    expect([map.edges.name, report.dropped.repeatedLines]).toEqual([["King's Road", "King's Road", '', ''], 1]);
  });

  const python = (item: string) => (item.includes("'") ? `"${item}"` : `'${item}'`);
  test.for([
    ["Python's lists as text", geoJson(streets((...items) => `[${items.map(python).join(', ')}]`))],
    ["JSON's lists as text", geoJson(streets((...items) => JSON.stringify(items)))],
    ["GDAL's lists as text", geoJson(streets((...items) => `(2:${items})`))],
    ['a sequence', lines.map((text) => `\x1e${text}\n`).join('')],
    ['a feature on each line', lines.join('\r\n')],
  ])('gives the same map with %s', async ([, content]) => {
    const { map } = await readMap(saved({ 'a.geojson': geoJson(features) }));
    expect((await readMap(saved({ 'b.geojson': content }))).map).toEqual(map);
  });
});
