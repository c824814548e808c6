import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import proj4 from 'proj4';
import { describe, expect, test } from 'vitest';
import { planeOf, readMap } from '../../src/index.js';
import {
  at,
  dbf,
  geoJson,
  line,
  links,
  osmPbf,
  osmXml,
  saved,
  shp,
  WGS84_PRJ,
  type Files,
  type Osm,
} from './map-files.js';

const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

describe('OpenStreetMap', () => {
  const town: Osm = {
    nodes: { 5: [0, 0], 6: [300, 0], 7: [300, 400], 8: [0, 400, { barrier: 'bollard' }], 12000000000: [150, 200] },
    ways: [
      [[5, 6, 7], { highway: 'primary', oneway: 'yes', maxspeed: '36' }],
      [[7, 12000000000], { highway: 'primary', maxspeed: '36' }],
      [[12000000000, 5], { highway: 'primary', maxspeed: '36' }],
      [[7, 8, 5], { highway: 'service', maxspeed: '36' }],
      [[5, 6, 7, 5], { building: 'yes' }],
    ],
  };
  const xml = osmXml(town);

  test('keeps its node ids, true lengths and its credit', async () => {
    const { map } = await readMap(saved({ 'town.osm': xml }));
    expect(links(map)).toEqual(['12000000000>5', '12000000000>7', '5>12000000000', '5>7', '7>12000000000']);
    expect(map.edges.metres[0]).toBeCloseTo(700, 1);
    expect(map.edges.seconds[0]).toBeCloseTo(70, 2);
    expect(map.credit).toBe('© OpenStreetMap contributors, ODbL 1.0');
  });

  test.for<[string, Uint8Array | string]>([
    ['town.osm.gz', gzipSync(xml)],
    ['town.osm.pbf', osmPbf(town)],
    ['plain.pbf', osmPbf(town, { dense: false, compress: false })],
    ['misnamed.geojson', xml],
    ['bom.osm', `\ufeff${xml}`],
    ['utf16.osm', utf16(xml)],
    ['ways-first.osm', xml.replace(/(<node[^]*<\/node>)([^]*<\/way>)/, '$2$1')],
    ['merged.osm', xml.replace(/<node[^]*<\/way>/, '$&$&')],
    [
      'edited.osm',
      osmXml(town, '<way id="9" action="delete"><nd ref="5"/><nd ref="7"/><tag k="highway" v="road"/></way>'),
    ],
  ])('%s gives the same map', async ([name, content]) => {
    expect((await readMap(saved({ [name]: content }))).map).toEqual((await readMap(saved({ 'town.osm': xml }))).map);
  });

  test("Overpass's positions on ways stand in for nodes", async () => {
    const way =
      '<way id="1"><nd ref="1" lat="46" lon="11"/><nd ref="2" lat="46.001" lon="11"/><tag k="highway" v="road"/></way>';
    expect((await readMap(saved({ 'a.osm': `<osm>${way}</osm>` }))).map.edges.metres).toEqual([111.151, 111.151]);
  });
});

describe('a shapefile', () => {
  const corner = [at(0, 0), at(300, 0), at(300, 400)];
  const filesIn = (prj: string): Files => ({
    'roads.shp': shp([[corner.map((point) => proj4(prj).forward(point))]]),
    'roads.dbf': dbf([{ MAXSPEED: '36' }]),
    'roads.prj': prj,
  });
  const projected = (method: string, parameters: Record<string, number>, unit = '"Meter",1.0') =>
    `PROJCS["Test",${WGS84_PRJ},PROJECTION["${method}"],${Object.entries(parameters).map(([name, value]) => `PARAMETER["${name}",${value}]`)},UNIT[${unit}]]`;
  const origin = { False_Easting: 500000, False_Northing: 0, Central_Meridian: 9 };

  test.for([
    ['degrees', WGS84_PRJ],
    ['UTM', projected('Transverse_Mercator', { ...origin, Scale_Factor: 0.9996, Latitude_Of_Origin: 0 })],
    ['Web Mercator', projected('Mercator_Auxiliary_Sphere', { ...origin, Standard_Parallel_1: 0 })],
    [
      'feet',
      projected(
        'Lambert_Conformal_Conic',
        { ...origin, Standard_Parallel_1: 45, Standard_Parallel_2: 47, Latitude_Of_Origin: 44 },
        '"Foot_US",0.3048006096012192',
      ),
    ],
  ])('in %s gives true metres, and a plane for longitudes and latitudes', async ([, prj]) => {
    const { map, warnings } = await readMap(saved(filesIn(prj)));
    expect(map.edges.metres[0]).toBeCloseTo(700, 1);
    const place = (await planeOf(map))!(corner[2][0], corner[2][1]);
    expect(Math.hypot(place.x - map.nodes.x[1], place.y - map.nodes.y[1])).toBeLessThan(0.01);
    expect(warnings).toEqual([]);
  });

  test('reads the same zipped, in capitals, or by its folder', async () => {
    const files = filesIn(WGS84_PRJ);
    const renamed = (rename: (name: string) => string) =>
      Object.fromEntries(Object.entries(files).map(([name, content]) => [rename(name), Buffer.from(content)]));
    const others = { '__MACOSX/x/._roads.shp': Buffer.of(0), 'x/rivers.shp': Buffer.of(0) };
    const { map } = await readMap(saved(files));
    expect((await readMap(saved({ 'a.zip': zipSync({ ...renamed((name) => `x/${name}`), ...others }) }))).map).toEqual(
      map,
    );
    expect((await readMap(saved(renamed((name) => name.toUpperCase())))).map).toEqual(map);
    expect((await readMap(saved(files, '.'))).map).toEqual(map);
  });

  test('with no .prj is guessed at with a warning, which crs settles', async () => {
    const degrees = await readMap(saved({ 'r.shp': shp([[corner]]), 'r.dbf': dbf([{ maxspeed: '36' }]) }));
    expect(degrees.report.roadKm).toBe(0.7);
    expect(degrees.warnings).toEqual([expect.stringMatching(/no \.prj.*WGS 84.*network\.crs/)]);

    const path = saved({
      'r.shp': shp([
        [
          [
            [0, 0],
            [50, 0],
          ],
        ],
      ]),
      'r.dbf': dbf([{ maxspeed: '36' }]),
    });
    const plain = await readMap(path, { crs: 'metres' });
    expect([plain.map.crs, plain.map.edges.metres, plain.warnings]).toEqual([null, [50, 50], []]);
    expect(await planeOf(plain.map)).toBeNull();
  });

  test('has its parts read, and its deleted and empty records left out', async () => {
    const records = [
      [
        [
          [0, 0],
          [500, 0],
        ],
        [
          [500, 0],
          [900, 0],
        ],
      ],
      [],
      [
        [
          [0, 0],
          [0, 700],
        ],
      ],
    ];
    const { report } = await readMap(saved({ 'r.shp': shp(records), 'r.dbf': dbf([{ a: '' }, {}, {}], [2]) }));
    expect(report).toMatchObject({ roadKm: 0.9, crs: null, read: { roads: 2 }, dropped: { notLines: 1 } });
  });
});

describe('GeoJSON', () => {
  const text = geoJson([
    line([
      [0, 0],
      [300, 400],
    ]),
    { type: 'Feature', geometry: { type: 'Point', coordinates: [11, 46] } },
  ]);
  const lengthOf = async (coordinates: number[][], members = {}) => {
    const path = saved({
      'r.json': geoJson([{ geometry: { type: 'MultiLineString', coordinates: [coordinates] } }], members),
    });
    return (await readMap(path)).map.edges.metres[0];
  };

  test.for([text, gzipSync(text), utf16(text), `\ufeff\r\n${text}`])('is read as saved (%#)', async (content) => {
    const { report } = await readMap(saved({ 'roads.geojson': content }));
    expect(report).toMatchObject({ format: 'geojson', roadKm: 0.5, dropped: { notLines: 1 } });
  });

  test('may name another coordinate system', async () => {
    const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::2263' } };
    expect(
      await lengthOf(
        [
          [988000, 212000],
          [989000, 212000],
        ],
        { crs },
      ),
    ).toBeCloseTo(304.8, 1);
  });

  test('may cross the date line', async () => {
    expect(
      await lengthOf([
        [179.999, 0, 12],
        [-179.999, 0, 14],
      ]),
    ).toBeCloseTo(222.64, 1);
  });

  test('in metres that names no system is refused, with the setting that mends it', async () => {
    await expect(
      lengthOf([
        [663278, 5104539],
        [663378, 5104539],
      ]),
    ).rejects.toThrow(/663278.*\n.*network\.crs/);
  });
});

describe('a folder', () => {
  const files = {
    'nodes.csv':
      'node_index,is_stop_only,pos_x,pos_y\n007,False,663000.004,5104000\n7,True,663100,5104000\n__proto__,False,663100,5104100\n',
    'edges.csv': 'from_node,to_node,distance,travel_time\n007,7,123.4567,10\n7,__proto__,0,0\n__proto__,007,150,20.5\n',
  };
  const folderWith = (changes: Files) => saved({ ...files, ...changes }, '.');

  test('keeps ids as text, and distances and times as recorded', async () => {
    const { map, warnings } = await readMap(folderWith({}));
    expect(map).toEqual({
      format: 1,
      credit: null,
      crs: null,
      nodes: { id: ['007', '7', '__proto__'], x: [663000, 663100, 663100], y: [5104000, 5104000, 5104100] },
      edges: {
        from: [0, 1, 2],
        to: [1, 2, 0],
        metres: [123.457, 0.001, 150],
        seconds: [10, 0.001, 20.5],
        bends: [[], [], []],
      },
      stopOnly: [1],
    });
    expect(warnings).toEqual([]);
  });

  test('lets routes pass through stop-only nodes if turns are ignored', async () => {
    const { map, warnings } = await readMap(folderWith({}), { turns: 'ignore' });
    expect([map.stopOnly, warnings]).toEqual([undefined, ['Routes may pass through 1 node marked is_stop_only.']]);
  });

  test('takes a time of 0 for a length as missing, and keeps street names', async () => {
    const edges = 'from_node,to_node,distance,travel_time,name\n007,7,1000,0,Via Roma\n7,007,1000,50,\n';
    const { map, report } = await readMap(folderWith({ 'edges.csv': edges }));
    expect([map.edges.seconds, map.edges.name, report.guessed.missingSpeeds]).toEqual([[120, 50], ['Via Roma', ''], 1]);
  });

  test('in UTM keeps its positions, and takes its credit from credit.txt', async () => {
    const { map } = await readMap(folderWith({ 'crs.info': 'epsg:32632\n', 'credit.txt': 'City survey\n' }));
    expect([map.nodes.x[0], map.credit]).toEqual([663000, 'City survey']);
    expect((await planeOf(map))!(9, 0).x).toBeCloseTo(500_000);
  });

  test.for<Files>([{ 'crs.info': 'EPSG:4326' }, {}])('in degrees is moved to a metric plane (%j)', async (crs) => {
    const rows = [`007,${at(0, 0)}`, `7,${at(100, 0)}`, `__proto__,${at(100, 100)}`];
    const { report } = await readMap(
      folderWith({ 'nodes.csv': ['node_index,pos_x,pos_y', ...rows].join('\n'), ...crs }),
    );
    expect([report.widthKm, report.heightKm]).toEqual([0.1, 0.1]);
  });

  test('from a spreadsheet reads the same', async () => {
    const resaved = utf16(files['edges.csv'].replaceAll(',', ';').replaceAll('.', ',').replaceAll('\n', '\r\n'));
    expect((await readMap(folderWith({ 'edges.csv': resaved }))).map).toEqual((await readMap(folderWith({}))).map);
  });

  test('may name node 7 as 7.0, as pandas does', async () => {
    const { map } = await readMap(folderWith({ 'edges.csv': 'from_node,to_node\n7.0,007\n007,7.0' }));
    expect(links(map)).toEqual(['007>7', '7>007']);
  });

  test('has missing distances and times filled in and counted', async () => {
    const { map, report } = await readMap(folderWith({ 'edges.csv': 'from_node,to_node\n7,__proto__\n__proto__,7' }));
    expect([map.edges.metres, map.edges.seconds]).toEqual([
      [100, 100],
      [12, 12],
    ]);
    expect(report.guessed).toMatchObject({ missingLengths: 2, missingSpeeds: 2 });
  });

  test('gains the ways back when one-way streets are ignored', async () => {
    const { report } = await readMap(folderWith({}), { oneWay: 'ignore' });
    expect(report).toMatchObject({ edges: 6, roadKm: 0.273, directedKm: 0.547, guessed: { addedDirections: 3 } });
  });

  test.for<[Files, RegExp]>([
    [{ 'edges.csv': `${files['edges.csv']}7,8,1,1` }, /edges\.csv, line 5: to_node "8" is not in nodes\.csv/],
    [{ 'edges.csv': `${files['edges.csv']}7,007,-1,1` }, /line 5: distance "-1" is negative/],
    [{ 'nodes.csv': `${files['nodes.csv']}7,False,1,1` }, /nodes\.csv, line 5: node_index "7" is used twice/],
    [{ 'nodes.csv': 'node_index,pos_x\n1,2' }, /no column for pos_y/],
    [{ 'edges.csv': 'from_node,to_node' }, /no edges below the header/],
    [{ 'crs.info': 'EPSG:99999' }, /EPSG:99999 is not a known coordinate system/],
  ])('names the place of a fault (%#)', ([changes, message]) =>
    expect(readMap(folderWith(changes))).rejects.toThrow(message),
  );
});

describe("a run's network.json", () => {
  const original = () =>
    readMap(
      saved({
        'r.geojson': geoJson([
          line([
            [0, 0],
            [50, 9],
            [70, 40],
            [300, 0],
          ]),
        ]),
      }),
    );

  test('reads back as the same map, by name or by its folder', async () => {
    const { map } = await original();
    const files = { 'network.json': JSON.stringify(map) };
    expect((await readMap(saved(files))).map).toEqual(map);
    expect((await readMap(saved(files, '.'))).map).toEqual(map);
  });

  test('has bends reversed on a way back', async () => {
    const { map } = await original();
    const firstEdge = Object.fromEntries(Object.entries(map.edges).map(([name, column]) => [name, column.slice(0, 1)]));
    const path = saved({ 'network.json': JSON.stringify({ ...map, edges: firstEdge }) });
    expect((await readMap(path, { oneWay: 'ignore' })).map).toEqual(map);
  });

  test('of a newer format is refused by name', async () => {
    const path = saved({ 'network.json': JSON.stringify({ ...(await original()).map, format: 2 }) });
    await expect(readMap(path)).rejects.toThrow(/format 2/);
  });
});
