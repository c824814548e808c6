import { InputError } from '@shuttles/core';
import { damaged, decoding } from '../map-faults.js';
import type { Tags } from '../tags/tags.js';
import { NO_TAGS, type OsmReader, type OsmVisitor } from './osm-source.js';
import { forEachField, pbfBlocks } from './pbf-blocks.js';

// Field numbers are those of OpenStreetMap's osmformat.proto.

const KNOWN_FEATURES = ['OsmSchema-V0.6', 'DenseNodes'];

/** What the elements of one block share. Positions are in steps of `granularity` nanodegrees. */
interface Context {
  readonly strings: string[];
  granularity: number;
  latOffset: number;
  lonOffset: number;
}

function checkFeatures(header: Uint8Array, file: string): void {
  forEachField(header, (field, reader) => {
    const feature = field === 4 ? reader.readString() : undefined;
    if (feature === undefined || KNOWN_FEATURES.includes(feature)) return;
    const problem = `the file needs a reader of "${feature.slice(0, 40)}"`;
    throw new InputError({ file, problem, remedy: 'Give an ordinary extract, without history.' });
  });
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

const readWay: ElementReader = (message, context, visitor) => {
  let id = 0;
  const nodes: number[] = [];
  forEachField(message, (field, reader) => {
    if (field === 1) id = reader.readVarint(true);
    if (field === 8) reader.readPackedSVarint(nodes);
  });
  visitor.way?.(id, runningSums(nodes), readTags(message, context));
};

function readBlock(block: Uint8Array, visitor: OsmVisitor): void {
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
      if (field === 3 && visitor.way) readWay(reader.readBytes(), context, visitor);
      if (field === 4) visitor.relation?.(readTags(reader.readBytes(), context));
    });
  }
}

export const readOsmPbf: OsmReader = async (file, visitor) => {
  for await (const { type, data, place } of pbfBlocks(file)) {
    if (type === 'OSMHeader') decoding(file, place, () => checkFeatures(data, file));
    else if (type === 'OSMData') decoding(file, place, () => readBlock(data, visitor));
    else throw damaged(file, 'the block is of no known type', place);
  }
};
