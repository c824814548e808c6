import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { needsProgram } from '#testing/needs.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { shuttles } from './cli.js';

const STREET = {
  type: 'FeatureCollection',
  features: [0, 1, 2, 3].map((block) => ({
    type: 'Feature',
    properties: {},
    geometry: {
      type: 'LineString',
      coordinates: [0, 0.5, 1].map((part) => [11 + (block + part) / 100, part === 0.5 ? 46.002 : 46]),
    },
  })),
};
const TRIPS = `id,time,origin_lon,origin_lat,destination_lon,destination_lat
007,2026-03-04 07:00,11,46,11.04,46
=1+1,2026-03-04 07:01,11.01,46,11.03,46
far,2026-03-04 07:02,12,46,11.03,46
late,2026-03-04 08:00,11.03,46,11.01,46
`;

test('rides and legs as GeoJSON follow the roads, and GDAL finds their lengths to be those of the run', (context) => {
  const ogrinfo = needsProgram(context, 'ogrinfo', 'OGRINFO');
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'street.geojson'), JSON.stringify(STREET));
  writeFileSync(join(cwd, 'trips.csv'), TRIPS);
  const keys = ['network.file=street.geojson', 'demand.file=trips.csv', 'fleet.size=1', 'policy.name=fair'];
  shuttles(['run', '--out', 'run', ...keys.flatMap((key) => ['--set', key])], { cwd });
  const { stdout, stderr } = shuttles(['summary', 'run', '--write', '--format', 'geojson,parquet', '--json'], { cwd });
  expect(stderr.match(/\w+\.\w+$/gm)).toEqual([
    'rides.geojson',
    'legs.geojson',
    'passengers.parquet',
    'shuttles.parquet',
  ]);

  const { features } = JSON.parse(readFileSync(join(cwd, 'run/rides.geojson'), 'utf8'));
  expect(features.map(({ properties }) => [properties.id, properties.status, properties.on_roads])).toEqual([
    ['007', 'delivered', true],
    ['=1+1', 'delivered', true],
    ['far', 'unroutable', false],
    ['late', 'delivered', true],
  ]);
  expect(features[1].geometry.coordinates).toEqual([
    [11.01, 46],
    [11.015, 46.002],
    [11.02, 46],
    [11.025, 46.002],
    [11.03, 46],
  ]);
  expect(features[1].properties).toMatchObject({
    start_time: expect.stringMatching(/^2026-03-04 07:/),
    fare: expect.any(Number),
  });
  expect(features[2].geometry).toBeNull();

  const drawnKm = (layer: string, where: string) => {
    const sql = `select sum(ST_Length(geometry, 1)) / 1000 as km from ${layer} where ${where}`;
    const args = ['-q', '-dialect', 'sqlite', '-sql', sql, `run/${layer}.geojson`];
    return Number(/km \(Real\) = (\S+)/.exec(execFileSync(ogrinfo, args, { cwd, encoding: 'utf8' }))?.[1]);
  };
  const { loadedKm, emptyKm } = JSON.parse(stdout);
  expect(drawnKm('legs', 'riders > 0')).toBeCloseTo(loadedKm, 1);
  expect(drawnKm('legs', 'riders = 0')).toBeCloseTo(emptyKm, 1);
  expect(drawnKm('rides', "id = '007'")).toBeCloseTo(features[0].properties.ride_m / 1000, 2);
});
