import { isUtf8 } from 'node:buffer';
import { InputError } from '@shuttles/core';

export interface DecodeOptions {
  /** Names the file in messages. */
  readonly file: string;
  /** The code page of a file that is not Unicode, such as `windows-1250`. */
  readonly encoding?: string | undefined;
  /** What the user calls the setting behind `encoding`, where there is one. */
  readonly encodingSetting?: string | undefined;
  /** Told when Windows-1252 is assumed. */
  readonly warn?: ((warning: string) => void) | undefined;
}

/**
 * What other code pages look like when read as Windows-1252: bytes that it leaves undefined or hardly uses,
 * whole words beyond ASCII, or a sign such as ³ inside a word. The last is UTF-8 in a file that mixes the two.
 */
const NOT_WESTERN = /[\ufffdƒ¤¦¨¬¯¸ˆ˜]|[¡-ÿ]{4}|\p{L}[£¥³¹¼¾¿±¶]\p{L}|[ÂÃ][\u00a0-\u00bf]/u;

const startsWith = (bytes: Uint8Array, ...mark: number[]): boolean => mark.every((byte, at) => bytes[at] === byte);

/** UTF-16 and UTF-32 show in a byte-order mark or, without one, in the zero half of each ASCII character. */
function wideEncodingOf(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0)) return 'utf-32le';
  if (startsWith(bytes, 0, 0, 0xfe, 0xff)) return 'utf-32be';
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  const sample = bytes.subarray(0, 512);
  const zeros = (parity: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.abs(even - odd) <= sample.length / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

async function decoderFor(encoding: string, options: DecodeOptions): Promise<Decoder> {
  // Node 20's own Windows-1252 decoder misreads the euro sign.
  const { default: iconv } = await import('iconv-lite');
  if (iconv.encodingExists(encoding)) return iconv.getDecoder(encoding);
  throw new InputError({
    file: options.file,
    problem: `"${String(encoding)}" is not a known encoding`,
    remedy: `Set ${options.encodingSetting ?? 'the encoding'} to a name such as windows-1252, windows-1250 or shift_jis.`,
  });
}

async function decodeAs(bytes: Buffer, encoding: string, options: DecodeOptions): Promise<string> {
  const decoder = await decoderFor(encoding, options);
  return decoder.write(bytes) + (decoder.end() ?? '');
}

async function decodeAsWestern(bytes: Buffer, options: DecodeOptions, linesBefore = 0): Promise<string> {
  const lineAt = (text: string, position: number): string =>
    `line ${linesBefore + text.slice(0, position).split(/\r\n?|\n/).length}`;
  const { file, encodingSetting, warn } = options;
  const text = await decodeAs(bytes, 'windows-1252', options);
  const remedy =
    encodingSetting === undefined
      ? 'Save the file as UTF-8.'
      : `Set ${encodingSetting} to its code page (windows-1252, windows-1250, shift_jis…), or save it as UTF-8.`;
  const doubt = NOT_WESTERN.exec(text);
  if (doubt !== null) {
    const problem = `the file is not UTF-8, and "${doubt[0]}" does not look like Windows-1252 either`;
    throw new InputError({ file, place: lineAt(text, doubt.index), problem, remedy });
  }
  const first = text.search(/[^\p{ASCII}]/u);
  warn?.(
    `${file} is not UTF-8, so it was read as Windows-1252, with "${text[first]}" on ${lineAt(text, first)}. Is that wrong? ${remedy}`,
  );
  return text;
}

function notText(file: string): InputError {
  return new InputError({
    file,
    problem: 'this is not a text file, or it is damaged',
    remedy: 'Check that it is the right file, and save it as UTF-8 text.',
  });
}

/** Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252. */
export async function decodeText(content: Uint8Array, options: DecodeOptions): Promise<string> {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  const wide = wideEncodingOf(bytes);
  if (wide !== undefined) return decodeAs(bytes, wide, options);
  if (bytes.includes(0)) throw notText(options.file);
  const marked = startsWith(bytes, 0xef, 0xbb, 0xbf);
  const body = marked ? bytes.subarray(3) : bytes;
  if (options.encoding !== undefined && !marked) return decodeAs(body, options.encoding, options);
  return isUtf8(body) ? body.toString('utf8') : decodeAsWestern(body, options);
}

/** The same for a file of any size, piece by piece. */
export async function* decodePieces(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  options: DecodeOptions,
): AsyncGenerator<string> {
  let decoder: Decoder | null | undefined;
  let [rest, lines, warn]: [Buffer, number, DecodeOptions['warn']] = [Buffer.alloc(0), 0, options.warn];

  async function decodeUndeclared(bytes: Buffer): Promise<string> {
    if (bytes.includes(0)) throw notText(options.file);
    const linesBefore = lines;
    for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) lines += 1;
    if (isUtf8(bytes)) return bytes.toString('utf8');
    const text = await decodeAsWestern(bytes, { ...options, warn }, linesBefore);
    warn = undefined;
    return text;
  }

  for await (let chunk of chunks) {
    if (decoder === undefined) {
      const [wide, marked] = [wideEncodingOf(chunk), startsWith(chunk, 0xef, 0xbb, 0xbf)];
      if (wide === undefined && chunk.includes(0)) throw notText(options.file);
      const encoding = wide ?? (marked ? undefined : options.encoding);
      decoder = encoding === undefined ? null : await decoderFor(encoding, options);
      if (marked) chunk = chunk.subarray(3);
    }
    if (decoder !== null) yield decoder.write(chunk);
    else {
      // No character of UTF-8 goes on past a byte of ASCII.
      const end = chunk.findLastIndex((byte) => byte < 0x80) + 1 || chunk.length;
      yield await decodeUndeclared(Buffer.concat([rest, chunk.subarray(0, end)]));
      rest = chunk.subarray(end);
    }
  }
  yield decoder ? (decoder.end() ?? '') : await decodeUndeclared(rest);
}

/** A slice of a chunk would keep the whole chunk in memory, so text that is kept is copied. */
export const detached = (text: string): string => (text.length < 13 ? text : Buffer.from(text).toString());
