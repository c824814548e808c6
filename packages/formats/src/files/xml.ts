import { stat } from 'node:fs/promises';
import { InputError } from '@shuttles/core';
import { grouped, quoted } from '@shuttles/core/internal';
import type { SaxesParser } from 'saxes';
import { detached } from './decode-text.js';
import { limits } from './limits.js';
import { streamBytes } from './read-file.js';

/** An element with all that it holds. */
export class XmlElement {
  readonly children: XmlElement[] = [];
  text = '';

  constructor(
    readonly name: string,
    readonly attributes: Readonly<Record<string, string | undefined>>,
    readonly file: string,
    readonly line: number,
  ) {}

  fault(problem: string, remedy = 'Mend or remove that element.'): InputError {
    return new InputError({ file: this.file, place: `line ${this.line}`, problem, remedy });
  }

  /** An attribute's value, safe to keep. Undefined where it is absent or empty. */
  find(attribute: string): string | undefined {
    const value = this.attributes[attribute];
    return value ? detached(value) : undefined;
  }

  need(attribute: string): string {
    const value = this.find(attribute);
    if (value === undefined) throw this.fault(`<${this.name}> has no ${attribute}`);
    return value;
  }

  number(attribute: string): number {
    const text = this.need(attribute);
    if (text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
    throw this.fault(`the ${attribute} of <${this.name}>, ${quoted(text)}, is not a number`);
  }

  /** Seconds, written as such or as h:m, h:m:s or d:h:m:s. `text` is for one time of a list. Undefined where there is none. */
  time(attribute: string, text = this.attributes[attribute]?.trim()): number | undefined {
    if (!text) return undefined;
    const parts = text.split(':').map((part) => (/^\+?\.?\d/.test(part) ? Number(part) : NaN));
    const units = [[1], [3600, 60], [3600, 60, 1], [86_400, 3600, 60, 1]][parts.length - 1];
    const time = parts.reduce((sum, part, i) => sum + part * (units?.[i] ?? NaN), 0);
    if (time <= limits.timeSpanSeconds) return time;
    const remedy = `Write seconds or hh:mm:ss, from 0 up to the limit of ${limits.timeSpanSeconds / 86_400} days.`;
    throw this.fault(`the ${attribute} of <${this.name}>, ${quoted(text)}, is not a time`, remedy);
  }

  childrenNamed(...names: string[]): XmlElement[] {
    return this.children.filter(({ name }) => names.includes(name));
  }
}

export interface XmlLayout {
  /** The names that the outermost element may have. */
  readonly roots: readonly string[];
  /** What to do about a file that is something else. */
  readonly remedy: string;
  /** By an element's name. It is handed over whole, once closed, unless it lies within another that is. */
  readonly visit: Readonly<Record<string, ((element: XmlElement, parent: string) => void) | undefined>>;
}

async function createParser(
  file: string,
  { roots, remedy, visit }: XmlLayout,
  onTag: () => void,
): Promise<SaxesParser> {
  const parser = new (await import('saxes')).default.SaxesParser();
  const refuse = (problem: string, advice = remedy): never => {
    throw new InputError({ file, place: `line ${parser.line}`, problem, remedy: advice });
  };
  const visitors = new Map(Object.entries(visit));
  const names: string[] = [];
  const open: XmlElement[] = [];
  let held = 0;

  parser.on('error', ({ message }) =>
    refuse(`the XML is malformed: ${message.replace(/^[\d:]+ /, '').slice(0, 200)}`, DAMAGED),
  );
  parser.on('doctype', (text) => text.includes('<!ENTITY') && refuse('the XML declares entities, which are not read'));
  parser.on('opentag', ({ name, attributes }) => {
    onTag();
    if (names.push(name) > limits.nesting) refuse(`the XML nests deeper than the limit of ${limits.nesting} levels`);
    if (names.length === 1 && !roots.includes(name))
      refuse(`this is XML, but <${name.slice(0, 40)}> and not <${roots.join('> or <')}>`);
    if (open.length === 0 && visitors.get(name) === undefined) return;
    held = open.length === 0 ? 0 : held + 1;
    if (held > MOST_CHILDREN) refuse(`one element holds more than the limit of ${grouped(MOST_CHILDREN)}`);
    const element = new XmlElement(name, attributes, file, parser.line);
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  const addText = (text: string): void => {
    const element = open.at(-1);
    if (element?.children.length === 0) element.text += text;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', ({ name }) => {
    names.pop();
    const element = open.pop();
    if (element !== undefined && open.length === 0) visitors.get(name)?.(element, names.at(-1) ?? '');
  });
  return parser;
}

const DAMAGED = 'The file is damaged or cut short. Download or export it again.';
const MOST_CHILDREN = 1_000_000;

function decoderFor(start: Buffer): InstanceType<typeof TextDecoder> {
  if (start[0] === 0xff || start[1] === 0) return new TextDecoder('utf-16le');
  if (start[0] === 0xfe || start[0] === 0) return new TextDecoder('utf-16be');
  const declared = /^\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(start.toString('latin1', 0, 200))?.[1];
  try {
    return new TextDecoder(declared);
  } catch {
    return new TextDecoder();
  }
}

/** Streams a file, gzipped or not, once from start to end. No schema or other address in it is ever fetched. */
export async function readXml(file: string, layout: XmlLayout): Promise<void> {
  let sinceTag = 0;
  const parser = await createParser(file, layout, () => (sinceTag = 0));
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const chunk of streamBytes(file)) {
    const isFirst = decoder === undefined;
    const text = (decoder ??= decoderFor(chunk)).decode(chunk, { stream: true });
    if (sinceTag > limits.lineCharacters) {
      const problem = `one element is longer than the limit of ${grouped(limits.lineCharacters)} characters`;
      throw new InputError({ file, place: `line ${parser.line}`, problem, remedy: DAMAGED });
    }
    sinceTag += text.length;
    parser.write(isFirst ? text.replace(/^\s+(?=<\?xml)/, '') : text);
  }
  parser.close();
}

/** The name of a file's outermost element, or undefined where the file does not start as XML does. */
export async function xmlRootOf(file: string): Promise<string | undefined> {
  // A pipe can be read only once.
  if (!(await stat(file).catch(() => undefined))?.isFile()) return undefined;
  for await (const chunk of streamBytes(file)) {
    const decode = (bytes: Buffer): string => decoderFor(chunk).decode(bytes, { stream: true });
    if (!decode(chunk.subarray(0, 4096)).trimStart().startsWith('<')) return undefined;
    const text = decode(chunk);
    for (const [, name] of text.matchAll(/<!--[^]*?(?:-->|$)|<([A-Za-z_][\w.:-]*)[\s/>]/g)) if (name) return name;
    return undefined;
  }
  return undefined;
}
