import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import type { RoadMap } from '@shuttles/core';
import { PbfWriter } from 'pbf';
import { scratchFolder } from '#testing/scratch.ts';

export type Files = Record<string, string | Uint8Array>;
type Position = number[];
type Tags = Record<string, string>;

/** Writes the files into a new folder, and gives the path of `name` in it. */
export function saved(files: Files, name = Object.keys(files)[0]) {
  const folder = scratchFolder();
  for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content);
  return join(folder, name);
}

/** Longitude and latitude of a spot so many metres from 11° E, 46° N. */
export const at = (east: number, north: number) => [11 + east / 77_463.3, 46 + north / 111_151.3];

export const line = (points: Position[], properties: object = { maxspeed: 36 }) => ({
  type: 'Feature',
  properties,
  geometry: { type: 'LineString', coordinates: points.map(([east, north]) => at(east, north)) },
});

export const geoJson = (features: object[], members = {}) =>
  JSON.stringify({ type: 'FeatureCollection', ...members, features });

/** Each edge as `from>to`, by node id. */
export const links = ({ nodes, edges }: RoadMap) =>
  edges.from.map((from, edge) => `${nodes.id[from]}>${nodes.id[edges.to[edge]]}`).sort();

export const speeds = ({ edges }: RoadMap) => edges.metres.map((m, i) => Math.round((3.6 * m) / edges.seconds[i]));

export interface Osm {
  /** By id: metres east, metres north, and perhaps tags. */
  nodes: Record<number, [number, number, Tags?]>;
  /** Their ids count from 1. */
  ways: [number[], Tags][];
  /** Members are written as `from:w1 via:n2 to:w3`. */
  relations?: [string, Tags][];
}

const nodesOf = ({ nodes }: Osm) =>
  Object.entries(nodes).map(([id, [east, north, tags = {}]]) => {
    const [lon, lat] = at(east, north).map((degrees) => Math.round(degrees * 1e7));
    return { id: Number(id), lon, lat, tags };
  });

const relationsOf = ({ relations = [] }: Osm) =>
  relations.map(([members, tags], i) => ({
    id: i + 1,
    members: [...members.matchAll(/(\w+):([nw])(\d+)/g)].map(([, role, type, ref]) => ({
      type: type === 'n' ? 'node' : 'way',
      ref: Number(ref),
      role,
    })),
    tags: { type: 'restriction', ...tags },
  }));

/** As Overpass answers `out body`, or with `geometry`, `out geom`. */
export function osmJson(osm: Osm, { geometry = false } = {}) {
  const nodes = nodesOf(osm).map((node) => ({ type: 'node', ...node, lon: node.lon / 1e7, lat: node.lat / 1e7 }));
  const ways = osm.ways.map(([refs, tags], i) => ({
    ...{ type: 'way', id: i + 1, nodes: refs, tags },
    ...(geometry && { geometry: refs.map((ref) => nodes.find(({ id }) => id === ref) ?? null) }),
  }));
  const relations = relationsOf(osm).map((relation) => ({ type: 'relation', ...relation }));
  return JSON.stringify({ elements: [...ways, ...relations, ...(geometry ? [] : nodes)] }, null, 1);
}

export function osmXml(osm: Osm, extra = '') {
  const tagged = (tags: Tags) =>
    Object.entries(tags)
      .map(([k, v]) => `<tag k="${k}" v="${v}"/>`)
      .join('');
  const nodes = nodesOf(osm).map(
    ({ id, lon, lat, tags }) => `<node id="${id}" lon="${lon / 1e7}" lat="${lat / 1e7}">${tagged(tags)}</node>`,
  );
  const ways = osm.ways.map(
    ([refs, tags], i) => `<way id="${i + 1}">${refs.map((ref) => `<nd ref="${ref}"/>`).join('')}${tagged(tags)}</way>`,
  );
  const relations = relationsOf(osm).map(({ id, members, tags }) => {
    const listed = members.map(({ type, ref, role }) => `<member type="${type}" ref="${ref}" role="${role}"/>`);
    return `<relation id="${id}">${listed.join('')}${tagged(tags)}</relation>`;
  });
  return ['<?xml version="1.0"?>', '<osm version="0.6">', ...nodes, ...ways, ...relations, extra, '</osm>'].join('\n');
}

function message(write: (pbf: PbfWriter) => void) {
  const pbf = new PbfWriter();
  write(pbf);
  return Buffer.from(pbf.finish());
}

export function pbfBlock(type: string, data: Uint8Array, compress = true) {
  const blob = message((pbf) => pbf.writeBytesField(compress ? 3 : 1, compress ? deflateSync(data) : data));
  const header = message((pbf) => {
    pbf.writeStringField(1, type);
    pbf.writeVarintField(3, blob.length);
  });
  return Buffer.concat([Buffer.of(0, 0, 0, header.length), header, blob]);
}

export function osmPbf(osm: Osm, { dense = true, compress = true, feature = 'OsmSchema-V0.6', onWays = false } = {}) {
  const strings = [''];
  const code = (text: string) => strings.push(text) - 1;
  const deltas = (values: number[]) => values.map((value, i) => value - (values[i - 1] ?? 0));
  const writeTags = (pbf: PbfWriter, tags: Tags) => {
    pbf.writePackedVarint(2, Object.keys(tags).map(code));
    pbf.writePackedVarint(3, Object.values(tags).map(code));
  };
  const nodes = nodesOf(osm);
  const denseNodes = message((pbf) => {
    pbf.writePackedSVarint(1, deltas(nodes.map(({ id }) => id)));
    pbf.writePackedSVarint(8, deltas(nodes.map(({ lat }) => lat)));
    pbf.writePackedSVarint(9, deltas(nodes.map(({ lon }) => lon)));
    pbf.writePackedVarint(
      10,
      nodes.flatMap(({ tags }) => [...Object.entries(tags).flat().map(code), 0]),
    );
  });
  const plainNodes = nodes.map(({ id, lon, lat, tags }) =>
    message((pbf) => {
      pbf.writeSVarintField(1, id);
      writeTags(pbf, tags);
      pbf.writeSVarintField(8, lat);
      pbf.writeSVarintField(9, lon);
    }),
  );
  const ways = osm.ways.map(([refs, tags], i) =>
    message((pbf) => {
      pbf.writeVarintField(1, i + 1);
      writeTags(pbf, tags);
      pbf.writePackedSVarint(8, deltas(refs));
      const along = (axis: 'lat' | 'lon') =>
        refs.map((ref) => nodes.find(({ id }) => id === ref)?.[axis] ?? 2 ** 31 - 1);
      if (onWays) pbf.writePackedSVarint(9, deltas(along('lat')));
      if (onWays) pbf.writePackedSVarint(10, deltas(along('lon')));
    }),
  );
  const relations = relationsOf(osm).map(({ id, members, tags }) =>
    message((pbf) => {
      pbf.writeVarintField(1, id);
      writeTags(pbf, tags);
      pbf.writePackedVarint(
        8,
        members.map(({ role }) => code(role)),
      );
      pbf.writePackedSVarint(9, deltas(members.map(({ ref }) => ref)));
      pbf.writePackedVarint(
        10,
        members.map(({ type }) => Number(type === 'way')),
      );
    }),
  );
  const group = (field: number, items: Buffer[]) =>
    message((pbf) => items.forEach((item) => pbf.writeBytesField(field, item)));
  const data = message((pbf) => {
    pbf.writeBytesField(
      1,
      group(
        1,
        strings.map((text) => Buffer.from(text)),
      ),
    );
    if (!onWays) pbf.writeBytesField(2, dense ? group(2, [denseNodes]) : group(1, plainNodes));
    pbf.writeBytesField(2, group(3, ways));
    pbf.writeBytesField(2, group(4, relations));
  });
  const header = message((pbf) => {
    pbf.writeStringField(4, feature);
    if (onWays) pbf.writeStringField(5, 'LocationsOnWays');
  });
  return Buffer.concat([pbfBlock('OSMHeader', header, compress), pbfBlock('OSMData', data, compress)]);
}

const int32s = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);

/** A .shp of lines (type 3) or polygons (5); each record is a list of parts. */
export function shp(records: Position[][][], type = 3) {
  const body = records.flatMap((parts, i) => {
    const starts = parts.map((_, part) => parts.slice(0, part).flat().length);
    const points = Buffer.from(Float64Array.from(parts.flat(2)).buffer);
    const shape = [int32s(type), Buffer.alloc(32), int32s(parts.length, parts.flat().length, ...starts), points];
    const content = parts.length === 0 ? int32s(0) : Buffer.concat(shape);
    return [int32s(i + 1, content.length / 2).swap32(), content];
  });
  const bytes = Buffer.concat([Buffer.alloc(100), ...body]);
  bytes.writeInt32BE(9994, 0);
  bytes.writeInt32BE(bytes.length / 2, 24);
  bytes.writeInt32LE(1000, 28);
  bytes.writeInt32LE(type, 32);
  return bytes;
}

/** A .dbf of text columns, one byte a character. */
export function dbf(rows: Tags[], deleted: number[] = []) {
  const WIDTH = 16;
  const names = [...new Set(rows.flatMap(Object.keys))];
  const header = Buffer.alloc(32 * (names.length + 1) + 1);
  header.writeUInt8(3);
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(1 + WIDTH * names.length, 10);
  names.forEach((name, i) =>
    header.write(`${name.padEnd(11, '\0')}C\0\0\0\0${String.fromCharCode(WIDTH)}`, 32 * (i + 1)),
  );
  header.writeUInt8(0x0d, header.length - 1);
  const cells = rows.map(
    (row, i) => (deleted.includes(i) ? '*' : ' ') + names.map((name) => (row[name] ?? '').padEnd(WIDTH)).join(''),
  );
  return Buffer.concat([header, Buffer.from(cells.join(''), 'latin1')]);
}

export const WGS84_PRJ =
  'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';
