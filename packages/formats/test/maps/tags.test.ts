import { describe, expect, test } from 'vitest';
import { readMap, type MapOptions } from '../../src/index.js';
import { geoJson, line, links, osmXml, saved, speeds } from './map-files.js';

const street = { highway: 'residential', maxspeed: '36' };

/** A way from node 1 to node 2, beside a two-way detour that keeps the map connected. */
async function readWay(tags: Record<string, string>, options?: MapOptions) {
  const xml = osmXml({
    nodes: { 1: [0, 0], 2: [100, 0], 3: [50, 80] },
    ways: [
      [[1, 2], { highway: 'residential', ...tags }],
      [[1, 3], street],
      [[3, 2], street],
    ],
  });
  const reading = await readMap(saved({ 'way.osm': xml }), options);
  return {
    ...reading,
    open: links(reading.map)
      .filter((link) => !link.includes('3'))
      .join(' '),
  };
}

const [BOTH, FORWARD, BACKWARD, LEFT_OUT] = ['1>2 2>1', '1>2', '2>1', ''];

test.for<[Record<string, string>, string]>([
  [{}, BOTH],
  [{ oneway: 'yes' }, FORWARD],
  [{ oneway: '-1' }, BACKWARD],
  [{ oneway: 'reversible' }, LEFT_OUT],
  [{ oneway: 'alternating' }, BOTH],
  [{ oneway: 'yes', 'oneway:motor_vehicle': 'no' }, BOTH],
  [{ junction: 'roundabout' }, FORWARD],
  [{ junction: 'roundabout', oneway: 'no' }, FORWARD],
  [{ junction: 'roundabout', oneway: '-1' }, BACKWARD],
  [{ junction: 'circular' }, FORWARD],
  [{ junction: 'circular', oneway: 'no' }, BOTH],
  [{ highway: 'motorway' }, FORWARD],
  [{ highway: 'motorway', oneway: 'no' }, BOTH],
  [{ 'motor_vehicle:forward': 'no' }, BACKWARD],
  [{ highway: 'footway' }, LEFT_OUT],
  [{ highway: 'construction' }, LEFT_OUT],
  [{ highway: 'track' }, LEFT_OUT],
  [{ highway: 'track', motorcar: 'yes' }, BOTH],
  [{ highway: 'service', area: 'yes' }, LEFT_OUT],
  [{ access: 'private' }, LEFT_OUT],
  [{ access: 'destination' }, BOTH],
  [{ access: 'no', motor_vehicle: 'yes' }, BOTH],
  [{ access: 'yes', motorcar: 'no' }, LEFT_OUT],
  [{ vehicle: 'agricultural;forestry' }, LEFT_OUT],
])('a way tagged %j can be driven: %j', async ([tags, open]) => {
  expect((await readWay(tags)).open).toBe(open);
});

test('each way that is left out is counted by its reason', async () => {
  expect((await readWay({ highway: 'steps' })).report.dropped.notRoads).toBe(1);
  expect((await readWay({ access: 'no' })).report.dropped.closedRoads).toBe(1);
  expect((await readWay({ oneway: 'reversible' })).report.dropped.reversibleRoads).toBe(1);
});

test('an unknown oneway value is passed over with a warning', async () => {
  const { open, warnings } = await readWay({ oneway: 'sometimes', maxspeed: '30' });
  expect(open).toBe(BOTH);
  expect(warnings).toEqual(['Passed over an unknown oneway value on 1 road; write yes, no or -1.']);
});

test('ignoring one-way streets leaves roundabouts one-way', async () => {
  expect((await readWay({ oneway: 'yes' }, { oneWay: 'ignore' })).open).toBe(BOTH);
  expect((await readWay({ junction: 'roundabout', oneway: 'no' }, { oneWay: 'ignore' })).open).toBe(FORWARD);
});

describe('speeds', () => {
  const chain = (properties: object[]) =>
    saved({
      'r.geojson': geoJson(
        properties.map((tags, i) =>
          line(
            [
              [100 * i, 0],
              [100 * i + 100, 0],
            ],
            tags,
          ),
        ),
      ),
    });
  const oneEachWay = (all: number[]) => all.filter((_, edge) => edge % 2 === 0);

  test('odd maxspeed values give sensible speeds and one counted warning', async () => {
    const values = ['25 mph', 'none', 'signals', 'walk', 'CH:urban', '50;80', 'DE:zone30', '9999'];
    const { map, warnings } = await readMap(chain(values.map((maxspeed) => ({ highway: 'trunk', maxspeed }))));
    expect(oneEachWay(speeds(map))).toEqual([40, 130, 80, 7, 50, 50, 30, 80]);
    expect(warnings).toEqual(['Guessed the speed of 7 roads: 7 with a maxspeed that is not one number.']);
  });

  test('a road with no speed gets that of its class', async () => {
    const { map, report } = await readMap(chain([{ highway: 'primary' }, { highway: 'living_street' }]));
    expect(oneEachWay(speeds(map))).toEqual([50, 10]);
    expect(report.guessed.missingSpeeds).toBe(2);
  });

  test('each direction may have its own', async () => {
    const { map } = await readWay({ maxspeed: '50', 'maxspeed:backward': '20' });
    expect(speeds(map).slice(0, 2)).toEqual([50, 20]);
  });

  test('speedByLanes replaces them, and speedFactor scales them', async () => {
    const path = chain([{ lanes: 1, maxspeed: 90 }, { lanes: '2' }, { lanes: 5 }, {}]);
    const { map, warnings } = await readMap(path, { speedByLanes: [30, 50, 70], speedFactor: 0.5 });
    expect(oneEachWay(speeds(map))).toEqual([15, 25, 35, 15]);
    expect(warnings).toEqual(['Assumed one lane for 1 road with no lane count.']);
  });

  test.for([{ speedFactor: 0 }, { speedFactor: NaN }, { speedByLanes: [] }, { speedByLanes: [30, -1] }])(
    '%j is refused',
    (options) => expect(readMap(chain([{}]), options)).rejects.toThrow(/network\.speed/),
  );
});

describe('columns', () => {
  const readWith = (properties: object, others: object = { highway: 'primary' }) => {
    const features = [
      line(
        [
          [0, 0],
          [100, 0],
        ],
        properties,
      ),
      line(
        [
          [0, 0],
          [50, 50],
          [100, 0],
        ],
        others,
      ),
    ];
    return readMap(saved({ 'r.geojson': geoJson(features) }));
  };

  test.for<[object, string[]]>([
    [{ ONEWAY: 'YES' }, ['0>1']],
    [{ oneway: true }, ['0>1']],
    [{ oneway: 'TF' }, ['1>0']],
    [{ fclass: 'primary', oneway: 'F' }, ['0>1']],
    [{ fclass: 'primary', oneway: 'T' }, ['1>0']],
    [{ tags: { highway: 'primary', oneway: '-1' } }, ['1>0']],
    [{ highway: 'primary', other_tags: '"lanes"=>"2","oneway"=>"yes"' }, ['0>1']],
    [{ highway: ['primary', 'secondary'] }, ['0>1', '1>0']],
    [{ waterway: 'river' }, []],
  ])('%j gives %j', async ([properties, expected]) => {
    expect(links((await readWith(properties)).map)).toEqual([...expected, '0>1', '1>0'].sort());
  });

  test('a highway column that holds route numbers drops nothing and earns no credit', async () => {
    const { map } = await readWith({ highway: 'I-95' }, { highway: 'US-1' });
    expect([map.edges.from.length, map.credit]).toEqual([4, null]);
  });

  test("OpenStreetMap's tags earn it the credit", async () => {
    expect((await readWith({})).map.credit).toContain('OpenStreetMap');
  });
});
