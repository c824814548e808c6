import { InputError } from '@shuttles/core';
import { SaxesParser } from 'saxes';
import { limits } from '../../files/limits.js';
import { streamBytes } from '../../files/read-file.js';
import { checkPointCount, damaged } from '../map-faults.js';
import type { OsmReader, OsmVisitor } from './osm-source.js';

type Attributes = Readonly<Record<string, string | undefined>>;

interface Element {
  readonly attributes: Attributes;
  readonly tags: Map<string, string>;
  readonly nodes: string[];
}

/** A slice of a chunk would keep the whole chunk in memory. */
const detached = (text: string): string => Buffer.from(text).toString();

const degrees = (text: string | undefined): number => (text ? Number(text) : NaN);

function visit(visitor: OsmVisitor, name: string, { attributes, tags, nodes }: Element): void {
  const { id = '', lon, lat, action, visible } = attributes;
  // An editor's file keeps what was deleted until it is uploaded.
  if (action === 'delete' || visible === 'false') return;
  if (name === 'node') visitor.node?.(id, degrees(lon), degrees(lat), tags);
  else if (name === 'way') visitor.way?.(detached(id), nodes.map(detached), tags);
  else if (name === 'relation') visitor.relation?.(tags);
}

function createParser(file: string, visitor: OsmVisitor, onTag: () => void): SaxesParser {
  const parser = new SaxesParser();
  const refuse = (problem: string): never => {
    const remedy = 'Give an OpenStreetMap file as the website, Overpass or osmium writes it.';
    throw new InputError({ file, place: `line ${parser.line}`, problem, remedy });
  };
  let depth = 0;
  let element: Element = { attributes: {}, tags: new Map(), nodes: [] };

  function addChild(name: string, { k, v, ref, lon, lat }: Attributes): void {
    if (name === 'tag' && k && v) element.tags.set(k, v);
    if (name === 'nd' && ref) checkPointCount(element.nodes.push(ref), file);
    // Overpass's `out geom` puts positions on the way and sends no nodes.
    if (name === 'nd' && ref && lon) visitor.node?.(ref, degrees(lon), degrees(lat), new Map());
  }

  parser.on('error', ({ message }) => {
    throw damaged(
      file,
      `the XML is malformed: ${message.replace(/^[\d:]+ /, '').slice(0, 200)}`,
      `line ${parser.line}`,
    );
  });
  parser.on('doctype', (text) => text.includes('<!ENTITY') && refuse('the XML declares entities, which are not read'));
  parser.on('opentag', ({ name, attributes }) => {
    onTag();
    if (++depth > limits.nesting) refuse(`the XML nests deeper than the limit of ${limits.nesting} levels`);
    if (depth === 1 && name !== 'osm') refuse(`this is XML, but <${name.slice(0, 40)}> and not <osm>`);
    if (depth === 2) element = { attributes, tags: new Map(), nodes: [] };
    if (depth === 3) addChild(name, attributes);
  });
  parser.on('closetag', ({ name }) => depth-- === 2 && visit(visitor, name, element));
  return parser;
}

/** Only ASCII matters in the tags that are read, so any code page may pass for UTF-8. */
function decoderFor(start: Buffer): InstanceType<typeof TextDecoder> {
  if (start[0] === 0xff || start[1] === 0) return new TextDecoder('utf-16le');
  return new TextDecoder(start[0] === 0xfe || start[0] === 0 ? 'utf-16be' : 'utf-8');
}

export const readOsmXml: OsmReader = async (file, visitor) => {
  let sinceTag = 0;
  const parser = createParser(file, visitor, () => (sinceTag = 0));
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const chunk of streamBytes(file)) {
    const isFirst = decoder === undefined;
    const text = (decoder ??= decoderFor(chunk)).decode(chunk, { stream: true });
    if (sinceTag > limits.lineCharacters) {
      const problem = `one element is longer than the limit of ${limits.lineCharacters.toLocaleString('en')} characters`;
      throw damaged(file, problem, `line ${parser.line}`);
    }
    sinceTag += text.length;
    parser.write(isFirst ? text.replace(/^\s+(?=<\?xml)/, '') : text);
  }
  parser.close();
};
