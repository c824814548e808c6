import { inflateSync } from 'node:zlib';
import { InputError } from '@shuttles/core';
import { PbfReader } from 'pbf';
import { streamBytes } from '../../files/read-file.js';
import { damaged, decoding } from '../map-faults.js';
import type { Tags } from '../tags/road-tags.js';
import { NO_TAGS, type OsmMember, type OsmReader, type OsmVisitor } from './osm-source.js';

// The format's own limits.
const MOST_HEADER_BYTES = 64 * 1024;
const MOST_BLOCK_BYTES = 32 * 1024 * 1024;

export interface Block {
  readonly type: string;
  readonly data: Uint8Array;
  readonly place: string;
}

/** Calls `read` for each field of a protobuf message; a field that it leaves unread is skipped. */
function forEachField(message: Uint8Array, read: (field: number, reader: PbfReader) => unknown): void {
  new PbfReader(message).readFields((field, _, reader) => void read(field, reader), null);
}

function parseHeader(bytes: Uint8Array): { type: string; size: number } {
  const header = { type: '', size: 0 };
  forEachField(bytes, (field, reader) => {
    if (field === 1) header.type = reader.readString();
    if (field === 3) header.size = reader.readVarint();
  });
  return header;
}

function unpack(blob: Uint8Array, file: string): Uint8Array {
  let data: Uint8Array | undefined;
  forEachField(blob, (field, reader) => {
    if (field === 1) data = reader.readBytes();
    if (field === 3) data = inflateSync(reader.readBytes(), { maxOutputLength: MOST_BLOCK_BYTES });
  });
  if (data !== undefined) return data;
  const remedy = 'Rewrite it with "osmium cat", which uses zlib.';
  throw new InputError({ file, problem: 'a block is empty, or compressed with something other than zlib', remedy });
}

/** The blocks of a .osm.pbf, decompressed one at a time. */
async function* pbfBlocks(file: string): AsyncGenerator<Block> {
  let pending: Buffer = Buffer.alloc(0);
  let count = 1;

  function takeBlock(): Block | null {
    const place = `block ${count}`;
    if (pending.length < 4) return null;
    const start = 4 + pending.readUInt32BE(0);
    if (start > MOST_HEADER_BYTES) throw damaged(file, 'the header is larger than the format allows', place);
    if (pending.length < start) return null;
    const { type, size } = decoding(file, place, () => parseHeader(pending.subarray(4, start)));
    if (!(size > 0 && size <= MOST_BLOCK_BYTES)) throw damaged(file, 'the format allows no block of this size', place);
    if (pending.length < start + size) return null;
    const data = decoding(file, place, () => unpack(pending.subarray(start, start + size), file));
    pending = pending.subarray(start + size);
    count++;
    return { type, data, place };
  }

  for await (const chunk of streamBytes(file)) {
    pending = Buffer.concat([pending, chunk]);
    for (let block = takeBlock(); block !== null; block = takeBlock()) yield block;
  }
  if (pending.length > 0) throw damaged(file, 'the file ends in the middle of a block', `block ${count}`);
}

// Field numbers are those of OpenStreetMap's osmformat.proto.

const KNOWN_FEATURES = ['OsmSchema-V0.6', 'DenseNodes'];

/** What the elements of one block share. Positions are in steps of `granularity` nanodegrees. */
interface Context {
  readonly strings: string[];
  granularity: number;
  latOffset: number;
  lonOffset: number;
}

/** Refuses a file that needs more than is known here, and gives the features that it merely offers. */
function optionalFeatures(header: Uint8Array, file: string): string[] {
  const offered: string[] = [];
  forEachField(header, (field, reader) => {
    if (field === 5) offered.push(reader.readString());
    const feature = field === 4 ? reader.readString() : undefined;
    if (feature === undefined || KNOWN_FEATURES.includes(feature)) return;
    const problem = `the file needs a reader of "${feature.slice(0, 40)}"`;
    throw new InputError({ file, problem, remedy: 'Give an ordinary extract, without history.' });
  });
  return offered;
}

function runningSums(deltas: number[]): number[] {
  for (let i = 1; i < deltas.length; i++) deltas[i]! += deltas[i - 1]!;
  return deltas;
}

function tagsOf(keys: readonly number[], values: readonly number[], { strings }: Context): Tags {
  return new Map(keys.map((key, i) => [strings[key] ?? '', strings[values[i]!] ?? '']));
}

function visitNode(visitor: OsmVisitor, context: Context, id: number, lon: number, lat: number, tags: Tags): void {
  const { granularity, lonOffset, latOffset } = context;
  visitor.node?.(id, (lonOffset + granularity * lon) / 1e9, (latOffset + granularity * lat) / 1e9, tags);
}

type ElementReader = (message: Uint8Array, context: Context, visitor: OsmVisitor) => void;

const readNode: ElementReader = (message, context, visitor) => {
  const node = { id: 0, lat: NaN, lon: NaN };
  forEachField(message, (field, reader) => {
    if (field === 1) node.id = reader.readSVarint();
    if (field === 8) node.lat = reader.readSVarint();
    if (field === 9) node.lon = reader.readSVarint();
  });
  visitNode(visitor, context, node.id, node.lon, node.lat, readTags(message, context));
};

const readDenseNodes: ElementReader = (message, context, visitor) => {
  const [ids, lats, lons, pairs]: [number[], number[], number[], number[]] = [[], [], [], []];
  forEachField(message, (field, reader) => {
    if (field === 1) reader.readPackedSVarint(ids);
    if (field === 8) reader.readPackedSVarint(lats);
    if (field === 9) reader.readPackedSVarint(lons);
    if (field === 10) reader.readPackedVarint(pairs);
  });
  [ids, lats, lons].forEach(runningSums);
  // Each node's keys and values follow one another, and a 0 ends them.
  let at = 0;
  ids.forEach((id, i) => {
    const tags = pairs[at] ? new Map<string, string>() : undefined;
    for (; pairs[at]; at += 2) tags?.set(context.strings[pairs[at]!] ?? '', context.strings[pairs[at + 1]!] ?? '');
    at++;
    visitNode(visitor, context, id, lons[i] ?? NaN, lats[i] ?? NaN, tags ?? NO_TAGS);
  });
};

function readTags(message: Uint8Array, context: Context): Tags {
  const [keys, values]: [number[], number[]] = [[], []];
  forEachField(message, (field, reader) => {
    if (field === 2) reader.readPackedVarint(keys);
    if (field === 3) reader.readPackedVarint(values);
  });
  return tagsOf(keys, values, context);
}

/** What osmium writes on a way for a node that the extract lacks. */
const NO_LOCATION = 2 ** 31 - 1;

const readWay: ElementReader = (message, context, visitor) => {
  let id = 0;
  const [nodes, lats, lons]: [number[], number[], number[]] = [[], [], []];
  forEachField(message, (field, reader) => {
    if (field === 1) id = reader.readVarint(true);
    if (field === 8) reader.readPackedSVarint(nodes);
    if (field === 9 && visitor.node) reader.readPackedSVarint(lats);
    if (field === 10 && visitor.node) reader.readPackedSVarint(lons);
  });
  [nodes, lats, lons].forEach(runningSums);
  lats.forEach((lat, i) => {
    if (lat !== NO_LOCATION) visitNode(visitor, context, nodes[i] ?? NaN, lons[i] ?? NaN, lat, NO_TAGS);
  });
  visitor.way?.(id, nodes, readTags(message, context));
};

const MEMBER_TYPES = ['node', 'way', 'relation'];

const readRelation: ElementReader = (message, context, visitor) => {
  let id = 0;
  const [roles, ids, types]: [number[], number[], number[]] = [[], [], []];
  forEachField(message, (field, reader) => {
    if (field === 1) id = reader.readVarint(true);
    if (field === 8) reader.readPackedVarint(roles);
    if (field === 9) reader.readPackedSVarint(ids);
    if (field === 10) reader.readPackedVarint(types);
  });
  const members = runningSums(ids).map((member, i): OsmMember => ({
    type: MEMBER_TYPES[types[i]!] ?? '',
    id: member,
    role: context.strings[roles[i]!] ?? '',
  }));
  visitor.relation?.(id, members, readTags(message, context));
};

function readBlock(block: Uint8Array, visitor: OsmVisitor, waysHavePositions: boolean): void {
  const context: Context = { strings: [], granularity: 100, latOffset: 0, lonOffset: 0 };
  const groups: Uint8Array[] = [];
  forEachField(block, (field, reader) => {
    if (field === 1) forEachField(reader.readBytes(), (_, table) => context.strings.push(table.readString()));
    if (field === 2) groups.push(reader.readBytes());
    if (field === 17) context.granularity = reader.readVarint();
    if (field === 19) context.latOffset = reader.readVarint(true);
    if (field === 20) context.lonOffset = reader.readVarint(true);
  });
  for (const group of groups) {
    forEachField(group, (field, reader) => {
      if (field === 1 && visitor.node) readNode(reader.readBytes(), context, visitor);
      if (field === 2 && visitor.node) readDenseNodes(reader.readBytes(), context, visitor);
      if (field === 3 && (visitor.way || waysHavePositions)) readWay(reader.readBytes(), context, visitor);
      if (field === 4 && visitor.relation) readRelation(reader.readBytes(), context, visitor);
    });
  }
}

export const readOsmPbf: OsmReader = async (file, visitor) => {
  let features: string[] = [];
  for await (const { type, data, place } of pbfBlocks(file)) {
    if (type === 'OSMHeader') features = decoding(file, place, () => optionalFeatures(data, file));
    else if (type === 'OSMData')
      decoding(file, place, () => readBlock(data, visitor, features.includes('LocationsOnWays')));
    else throw damaged(file, 'the block is of no known type', place);
  }
};
