import { truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { InputError, RoadMap } from '@shuttles/core';
import { largestConnectedPart } from '@shuttles/roads';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { limits } from '../../src/files/limits.js';
import { readMap } from '../../src/index.js';
import {
  at,
  dbf,
  geoJson,
  line,
  osmPbf,
  osmXml,
  pbfBlock,
  saved,
  shp,
  WGS84_PRJ,
  type Files,
  type Osm,
} from './map-files.js';

const osm: Osm = {
  nodes: { 1: [0, 0], 2: [100, 0, { barrier: 'gate' }], 3: [100, 100] },
  ways: [
    [[1, 2, 3], { highway: 'primary', oneway: 'yes' }],
    [[3, 1], { highway: 'service', maxspeed: '20 mph' }],
  ],
};
const geo = geoJson([
  line([
    [0, 0],
    [100, 0],
    [100, 100],
  ]),
  line(
    [
      [100, 0],
      [200, 0],
    ],
    { oneway: 'no' },
  ),
]);
const shapefile = {
  'r.shp': shp([[[at(0, 0), at(100, 0), at(100, 100)]], [[at(100, 0), at(200, 0)]]]),
  'r.dbf': dbf([{ oneway: 'no' }, { maxspeed: '30' }]),
  'r.prj': Buffer.from(WGS84_PRJ),
  'r.cpg': Buffer.from('1252'),
};
const network = JSON.stringify({
  format: 1,
  credit: null,
  crs: null,
  nodes: { id: ['a', 'b'], x: [0, 100], y: [0, 0] },
  edges: { from: [0, 1], to: [1, 0], metres: [100, 120], seconds: [10, 12], bends: [[], [50, 20]] },
});

const samples: Record<string, Files> = {
  XML: { 'a.osm': osmXml(osm) },
  'gzipped XML': { 'a.osm.gz': gzipSync(osmXml(osm)) },
  PBF: { 'a.pbf': osmPbf(osm) },
  'uncompressed PBF': { 'a.pbf': osmPbf(osm, { compress: false }) },
  GeoJSON: { 'a.geojson': geo },
  shapefile,
  zip: { 'a.zip': zipSync(shapefile) },
  'network.json': { 'network.json': network },
  folder: {
    'nodes.csv': 'node_index,pos_x,pos_y\n0,663000,5104000\n1,663100,5104000\n',
    'edges.csv': 'from_node,to_node,distance,travel_time\n0,1,100,10\n1,0,100,10\n',
    'crs.info': 'EPSG:32632',
  },
};

/** Either a map that keeps all of RoadMap's promises, or an InputError. */
async function expectSoundOrRefused(path: string) {
  const outcome = await readMap(path).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
  });
  if (outcome === undefined) return;
  const { map } = outcome;
  expect(RoadMap.is(map)).toBe(true);
  expect(JSON.parse(JSON.stringify(map))).toEqual(map);
  expect(largestConnectedPart(map).parts).toBe(1);
  for (const amount of [...map.edges.metres, ...map.edges.seconds]) {
    expect(amount).toBe(Math.max(1, Math.round(amount * 1000)) / 1000);
  }
}

const spot = fc.noBias(fc.nat(1_000_000));
const damage = fc.oneof(
  spot.map((end) => (bytes: Buffer) => bytes.subarray(0, end % bytes.length)),
  fc.tuple(spot, fc.nat(7)).map(
    ([i, bit]) =>
      (bytes: Buffer) =>
        bytes.map((byte, j) => (j === i % bytes.length ? byte ^ (1 << bit) : byte)),
  ),
  fc.tuple(spot, fc.constantFrom(0, 0x39, 0x7f, 0xff)).map(([i, byte]) => (bytes: Buffer) => {
    const start = i % bytes.length;
    return Buffer.from(bytes).fill(byte, start, Math.min(bytes.length, start + 4));
  }),
  fc.constantFrom(...Object.values(samples).flatMap(Object.values)).map((other) => () => other),
);
const numRuns = Number(process.env['SHUTTLES_TEST_RUNS'] ?? 120);

test.for(Object.keys(samples))('a damaged %s is read soundly or refused', async (format) => {
  const files = samples[format];
  const path = saved(files);
  expect((await readMap(path)).report.nodes).toBeGreaterThan(1);
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.keys(files)), damage, async (name, spoil) => {
      writeFileSync(join(dirname(path), name), spoil(Buffer.from(files[name])));
      await expectSoundOrRefused(path).finally(() => writeFileSync(join(dirname(path), name), files[name]));
    }),
    { numRuns },
  );
});

test.for([geo, network])('JSON with any one value replaced is read soundly or refused (%#)', async (text) => {
  const path = saved({ 'a.json': text });
  let values = 0;
  JSON.stringify(JSON.parse(text), (_, value) => (values++, value));
  await fc.assert(
    fc.asyncProperty(
      fc.noBias(fc.nat(values - 1)),
      fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.double()),
      async (place, wrong) => {
        let seen = 0;
        writeFileSync(
          path,
          JSON.stringify(JSON.parse(text), (_, value) => (seen++ === place ? wrong : value)),
        );
        await expectSoundOrRefused(path);
      },
    ),
    { numRuns },
  );
});

test('any tangle of lines, however tight, is read soundly or refused', async () => {
  const path = saved({ 'a.geojson': '' });
  const point = fc.tuple(fc.nat(8), fc.nat(8)).map((steps) => steps.map((step) => step * 0.3));
  const tags = fc.record({ oneway: fc.constantFrom('yes', 'no', '-1'), layer: fc.nat(1) });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.array(point, { maxLength: 5 }), tags)), async (lines) => {
      writeFileSync(path, geoJson(lines.map(([points, properties]) => line(points, properties))));
      await expectSoundOrRefused(path);
    }),
    { numRuns },
  );
});

function zipThatAnnounces(size: number) {
  const zip = Buffer.from(zipSync({ 'r.shp': Buffer.alloc(1_000_000) }, { level: 0 }));
  zip.writeUInt32LE(size, zip.indexOf('PK\x01\x02') + 24);
  return zip;
}

test.for<[string, Files, RegExp]>([
  ['an empty file', { 'a.osm': '' }, /the file is empty/],
  ['a spreadsheet', { 'trips.csv': 'id,time\n1,2' }, /not a map in a known format/],
  ['a web page', { 'a.osm': '<!DOCTYPE html><html></html>' }, /<html> and not <osm>/],
  ['broken JSON', { 'a.json': '{\n"a": 1\n"b": 2}' }, /line 3: this is not valid JSON/],
  ['other JSON', { 'a.json': '{"items":[]}' }, /not GeoJSON/],
  ['an empty answer of Overpass', { 'a.json': '{"elements":[]}' }, /no road for cars/],
  ['a cut sequence', { 'a.json': '{"geometry":null}\n{"geometry":null}\n{"geo' }, /line 3: this is not valid JSON/],
  [
    'a GeoPackage',
    { 'a.gpkg': 'SQLite format 3\0' },
    /GeoPackage[^]*"ogr2ogr -t_srs EPSG:4326 roads.geojson \S+a.gpkg"/,
  ],
  ['a GeoPackage with a sly name', { 'a$(b).gpkg': 'SQLite format 3\0' }, /roads.geojson FILE"/],
  ['XML entities', { 'a.osm': '<!DOCTYPE osm [<!ENTITY a "aa">]><osm>&a;</osm>' }, /declares entities/],
  ['deep XML', { 'a.osm': `<osm>${'<a>'.repeat(100_000)}` }, /limit of 64 levels/],
  ['an endless element', { 'a.osm': `<osm a="${'a'.repeat(3_000_000)}` }, /limit of 1,000,000 characters/],
  ['deep JSON', { 'a.json': '['.repeat(100_000) }, /limit of 64 levels/],
  ['a huge zip entry', { 'a.zip': zipThatAnnounces(limits.fileBytes + 1) }, /limit of 500 MB once decompressed/],
  ['a huge PBF block', { 'a.pbf': pbfBlock('OSMHeader', Buffer.alloc(33 << 20)) }, /block 1/],
  ['a history file', { 'a.pbf': osmPbf(osm, { feature: 'HistoricalInformation' }) }, /without history/],
  ['a cut PBF', { 'a.pbf': osmPbf(osm).subarray(0, -5) }, /block 2: the file ends/],
  ['cut XML', { 'a.osm': osmXml(osm).slice(0, -8) }, /line 7: the XML is malformed/],
  ['a cut shapefile', { ...shapefile, 'r.shp': shapefile['r.shp'].subarray(0, 204) }, /should have 292 bytes/],
  ['a .dbf of another file', { ...shapefile, 'r.dbf': dbf([{ a: '1' }]) }, /2 shapes, and its \.dbf 1 rows/],
  ['an unreadable .prj', { ...shapefile, 'r.prj': 'Trento' }, /"Trento" is not a known coordinate system/],
  ['a bad position', { 'a.json': geo.replace('[11,46]', '[11,null]') }, /feature 0: a position/],
  ['a stray point', { 'a.json': geo.replace('[11,46]', '[0,0]') }, /limit of 2000 km/],
  ['footpaths only', { 'a.osm': osmXml({ ...osm, ways: [[[1, 2], { highway: 'path' }]] }) }, /no road for cars/],
  ['no way back', { 'a.osm': osmXml({ ...osm, ways: osm.ways.slice(0, 1) }) }, /network\.oneWay/],
])('%s is refused with its cause', async ([, files, message]) => {
  const path = saved(files);
  await expect(readMap(path)).rejects.toMatchObject({
    name: 'InputError',
    fault: { file: path },
    message: expect.stringMatching(message),
  });
});

test('a file above the size limit is refused unread', async () => {
  const path = saved({ 'a.geojson': geo });
  truncateSync(path, limits.fileBytes + 1);
  await expect(readMap(path)).rejects.toThrow(/limit of 500 MB/);
});
