import { closeSync, constants, fdatasyncSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { InputError, type RunEvent } from '@shuttles/core';
import { hashMember } from '../chain.js';
import { MAX_LINE_BYTES } from '../lines.js';
import { codeOf } from './byte-file.js';
import { Packer } from './packed-json.js';
import { HashingThread, hashLines, THREAD_WORTHY_BYTES, type HashedLines } from './second-core.js';
import { mendTail, type Tail } from './tail.js';

/** The one writer of a log file. Only whole appends reach the disk. */
export interface LogWriter {
  /** The hash of the last event appended, or '' before the first. Asking flushes. */
  readonly head: string;
  /** The `seq` of the last event appended. */
  readonly seq: number;
  /** Takes one step or more. Events read from a log are hashed afresh. */
  append(events: readonly RunEvent[]): void;
  /** Hands everything to the operating system, where readers see it and the end of this process cannot lose it. */
  flush(): void;
  /** Flushes, but may leave the latest events with the second core until the next call. */
  flushSoon(): void;
  /** Flushes, and waits until the disk has it. */
  sync(): void;
  /** Flushes and lets go of the file. It may be called twice, and after a failure. */
  close(): void;
}

const BATCH_CHARACTERS = 192 * 1024;
const MAX_JSON_BYTES = MAX_LINE_BYTES - hashMember('').length - 64;
const MOST_BYTES_PER_CHARACTER = 3;

const writeFaults = new Map([
  ['ENOSPC', 'the disk is full'],
  ['EDQUOT', 'the disk quota is used up'],
  ['EFBIG', 'the file has reached the size limit'],
]);

const jsonOf = (event: RunEvent): string => JSON.stringify('hash' in event ? { ...event, hash: undefined } : event);

const isTooLong = (json: string): boolean =>
  json.length * MOST_BYTES_PER_CHARACTER > MAX_JSON_BYTES && Buffer.byteLength(json) > MAX_JSON_BYTES;

/**
 * Events are hashed a batch at a time: in a long log, on the second core while the next batch is made.
 * As long as that core keeps up, it also turns them into text.
 */
class FileWriter implements LogWriter {
  seq: number;
  private readonly batch = new Packer();
  private leavesTextToThread = false;
  private hashing: { readonly seq: number; readonly result: () => HashedLines } | undefined;
  private thread: HashingThread | undefined;
  private written: { size: number; seq: number; head: string };
  private refusal: Error | undefined;
  private closed = false;

  constructor(
    private readonly descriptor: number,
    private readonly file: string,
    { size, last }: Tail,
  ) {
    this.seq = last?.seq ?? 0;
    this.written = { size, seq: this.seq, head: last?.hash ?? '' };
  }

  get head(): string {
    if (this.refusal === undefined) this.flush();
    return this.written.head;
  }

  append(events: readonly RunEvent[]): void {
    if (this.refusal !== undefined) throw this.refusal;
    const { batch } = this;
    const before = batch.length;
    try {
      events.forEach((event, at) => this.add(event, this.seq + 1 + at));
    } catch (error) {
      batch.length = before;
      throw error;
    }
    this.seq += events.length;
    if (batch.characters < BATCH_CHARACTERS) return;
    if (this.written.size >= THREAD_WORTHY_BYTES) this.thread ??= new HashingThread();
    this.leavesTextToThread = this.thread?.isFree === true;
    this.hashBatch(this.thread);
  }

  flushSoon(): void {
    if (this.refusal !== undefined) throw this.refusal;
    this.hashBatch(this.thread);
  }

  flush(): void {
    if (this.refusal !== undefined) throw this.refusal;
    this.hashBatch(undefined);
  }

  sync(): void {
    this.flush();
    fdatasyncSync(this.descriptor);
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    try {
      if (this.refusal === undefined) this.flush();
    } finally {
      this.refusal ??= new Error(`${this.file} is closed.`);
      this.thread?.stop();
      closeSync(this.descriptor);
    }
  }

  private add(event: RunEvent, seq: number): void {
    if (event.seq !== seq) throw new Error(`${this.file}: event ${seq} must come next, not event ${event.seq}.`);
    if (this.leavesTextToThread && !('hash' in event) && this.batch.add(event)) return;
    const json = jsonOf(event);
    if (isTooLong(json)) throw new Error(`${this.file}: event ${seq} is too long to record.`);
    this.batch.addJson(json);
  }

  /** Writes the batch before, and then this one unless a thread has it. */
  private hashBatch(thread: HashingThread | undefined): void {
    const earlier = this.hashing;
    this.hashing = undefined;
    if (earlier !== undefined) this.write(earlier.result(), earlier.seq);
    if (this.batch.length === 0) return;
    const batch = this.batch.take();
    if (thread === undefined) this.write(hashLines(batch, this.written.head), this.seq);
    else this.hashing = { seq: this.seq, result: thread.begin(batch, this.written.head) };
  }

  private write({ bytes, head }: HashedLines, seq: number): void {
    const { size } = this.written;
    try {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, size + done);
      }
    } catch (error) {
      throw this.giveUp(error);
    }
    this.written = { size: size + bytes.length, seq, head };
  }

  /** Goes back to the last whole batch, so that what was recorded reads without a torn line. */
  private giveUp(cause: unknown): Error {
    this.seq = this.written.seq;
    try {
      ftruncateSync(this.descriptor, this.written.size);
    } catch {
      // Readers cope with a torn line too.
    }
    const reason = writeFaults.get(codeOf(cause) ?? '') ?? `it cannot be written (${codeOf(cause)})`;
    const kept = `The first ${this.seq} events are recorded and can be replayed.`;
    return (this.refusal = new Error(`${this.file}: ${reason}. ${kept}\nMake room, then run again.`, { cause }));
  }
}

function openForWriting(file: string, flags: string | number): number {
  try {
    return openSync(file, flags);
  } catch (cause) {
    const code = codeOf(cause) ?? '';
    if (writeFaults.has(code)) throw new Error(`${file}: ${writeFaults.get(code)}.`, { cause });
    const problem = code === 'EEXIST' ? 'a log is already there.' : `it cannot be written (${code}).`;
    throw new InputError({ file, problem, remedy: 'Choose another folder.' });
  }
}

/** Starts a log. An existing file is refused, so of two processes only one gets it. */
export const createLog = (file: string): LogWriter =>
  new FileWriter(openForWriting(file, 'wx'), file, { size: 0, last: undefined });

/** Opens a log to go on with it, or starts one. A tail torn by a crash is cut, so read the log after this call. */
export function continueLog(file: string): LogWriter {
  const descriptor = openForWriting(file, constants.O_RDWR | constants.O_CREAT);
  try {
    return new FileWriter(descriptor, file, mendTail(descriptor, file));
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}
