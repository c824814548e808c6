import { InputError } from '@shuttles/core';

export const MAX_LINE_BYTES = 16 * 1024 * 1024;
export const NEWLINE = 0x0a;
export const RESTORE_THE_LOG = 'The log is damaged. Restore it from a copy, or record the run again.';

/** The bytes of a log, in pieces of any size. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** A file, or bytes in memory. */
export interface ByteSource {
  /** For messages. */
  readonly name: string;
  readonly size: number;
  read(start: number, end: number): Uint8Array;
  /** The bytes from `start` on, and then those still to be written. */
  follow(start: number, signal?: AbortSignal): AsyncIterable<Uint8Array>;
}

const CHUNK_BYTES = 256 * 1024;

/** The bytes that a source holds now. */
export function* chunksOf(source: Pick<ByteSource, 'size' | 'read'>, start = 0): Generator<Uint8Array> {
  const size = source.size;
  for (let from = start; from < size; from += CHUNK_BYTES) yield source.read(from, Math.min(size, from + CHUNK_BYTES));
}

export interface ReadOptions {
  /** The log's name in messages. */
  readonly file: string;
  /** Where the chunks begin, if not at the start of the log. */
  readonly from?: { readonly line: number; readonly byte: number } | undefined;
  /** Told when the log ends in the middle of a line. */
  readonly onWarning?: ((message: string) => void) | undefined;
}

export interface LineBatch {
  /** Without their line endings. */
  readonly lines: string[];
  /** The number of the first, from 1. In a sound log it is that event's `seq`. */
  readonly firstLine: number;
  /** The position in the log just after the last. */
  readonly endByte: number;
}

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** The lines in some bytes. Windows line endings, which git may add, are not part of a line. */
export function splitLines(bytes: Uint8Array, firstLine: number): string[] {
  let text = decoder.decode(bytes);
  if (firstLine === 1 && text.startsWith('\uFEFF')) text = text.slice(1);
  const lines = text.split(text.includes('\r') ? /\r?\n/ : '\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1 && pieces[0] !== undefined) return pieces[0];
  const whole = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let filled = 0;
  for (const piece of pieces) {
    whole.set(piece, filled);
    filled += piece.length;
  }
  return whole;
}

/** A last line that lacks only its line ending is still whole. */
export function isWholeJson(line: string): boolean {
  try {
    JSON.parse(line);
    return true;
  } catch {
    return false;
  }
}

export const lineTooLong = (file: string, place: string): InputError =>
  new InputError({
    file,
    place,
    problem: `the line is longer than the limit of ${MAX_LINE_BYTES >> 20} MB.`,
    remedy: RESTORE_THE_LOG,
  });

export const cutMidLine = (file: string, line: number): string =>
  `${file}, line ${line}: the log ends in the middle of this line, so it is read up to the line before. ` +
  'The run was interrupted, or is still being written.';

/** Small batches die young, which keeps garbage collection cheap. */
const BATCH_BYTES = 64 * 1024;

/** Cuts bytes into whole lines as they arrive. */
export class LineSplitter {
  private held: Uint8Array[] = [];
  private heldBytes = 0;
  private line: number;
  private byte: number;

  constructor(private readonly options: ReadOptions) {
    this.line = options.from?.line ?? 1;
    this.byte = options.from?.byte ?? 0;
  }

  *push(chunk: Uint8Array): Generator<LineBatch> {
    for (let start = 0; start < chunk.length; start += BATCH_BYTES) {
      const piece = chunk.subarray(start, start + BATCH_BYTES);
      const end = piece.lastIndexOf(NEWLINE) + 1;
      if (this.heldBytes + (end === 0 ? piece.length : piece.indexOf(NEWLINE)) > MAX_LINE_BYTES) {
        throw lineTooLong(this.options.file, `line ${this.line}`);
      }
      if (end > 0) {
        this.hold(piece.subarray(0, end));
        yield this.release();
      }
      if (end < piece.length) this.hold(piece.subarray(end));
    }
  }

  /** No more bytes will come. */
  *end(): Generator<LineBatch> {
    if (this.heldBytes === 0) return;
    const last = this.release();
    if (last.lines.every(isWholeJson)) yield last;
    else this.options.onWarning?.(cutMidLine(this.options.file, last.firstLine));
  }

  private hold(piece: Uint8Array): void {
    this.held.push(piece);
    this.heldBytes += piece.length;
  }

  private release(): LineBatch {
    const firstLine = this.line;
    const lines = splitLines(joinBytes(this.held), firstLine);
    this.line += lines.length;
    this.byte += this.heldBytes;
    this.held = [];
    this.heldBytes = 0;
    return { lines, firstLine, endByte: this.byte };
  }
}

/** The raw lines of a log, unchecked, for those who verify it. */
export async function* readLines(chunks: Chunks, options: ReadOptions): AsyncGenerator<LineBatch> {
  const splitter = new LineSplitter(options);
  for await (const chunk of chunks) yield* splitter.push(chunk);
  yield* splitter.end();
}

/** The same for all that a source holds now, without waiting. */
export function* lineBatchesOf(log: ByteSource, onWarning?: (message: string) => void): Generator<LineBatch> {
  const splitter = new LineSplitter({ file: log.name, onWarning });
  for (const chunk of chunksOf(log)) yield* splitter.push(chunk);
  yield* splitter.end();
}
