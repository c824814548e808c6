import { closeSync, constants, fdatasyncSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { InputError, type RunEvent } from '@shuttles/core';
import { chainHash, hashMember } from '../chain.js';
import { MAX_LINE_BYTES } from '../lines.js';
import { codeOf } from './reading.js';
import { sha256 } from './sha256.js';
import { mendTail, type Tail } from './tail.js';

/** The one writer of a log file. Only whole appends reach the disk. */
export interface LogWriter {
  /** The hash of the last event appended, or '' before the first. */
  readonly head: string;
  /** The `seq` of the last event appended. */
  readonly seq: number;
  /** The log's length in bytes, with what is not flushed yet. */
  readonly size: number;
  /** Takes one step or more. Events read from a log are hashed afresh. */
  append(events: readonly RunEvent[]): void;
  /** Hands everything to the operating system, where readers see it and the end of this process cannot lose it. */
  flush(): void;
  /** Flushes, and waits until the disk has it. */
  sync(): void;
  /** Flushes and lets go of the file. It may be called twice, and after a failure. */
  close(): void;
}

const FLUSH_BYTES = 256 * 1024;
const ENDING_BYTES = hashMember('').length + 64 + 1;
const MOST_BYTES_PER_CHARACTER = 3;

const writeFaults = new Map([
  ['ENOSPC', 'the disk is full'],
  ['EDQUOT', 'the disk quota is used up'],
  ['EFBIG', 'the file has reached the size limit'],
]);

const jsonOf = (event: RunEvent): string => JSON.stringify('hash' in event ? { ...event, hash: undefined } : event);

class FileWriter implements LogWriter {
  head: string;
  seq: number;
  private buffer = Buffer.allocUnsafe(2 * FLUSH_BYTES);
  private used = 0;
  private flushed: { size: number; seq: number; head: string };
  private refusal: Error | undefined;
  private closed = false;

  constructor(
    private readonly descriptor: number,
    private readonly file: string,
    { size, last }: Tail,
  ) {
    this.head = last?.hash ?? '';
    this.seq = last?.seq ?? 0;
    this.flushed = { size, seq: this.seq, head: this.head };
  }

  get size(): number {
    return this.flushed.size + this.used;
  }

  append(events: readonly RunEvent[]): void {
    if (this.refusal !== undefined) throw this.refusal;
    let { head, seq, used } = this;
    for (const event of events) {
      if (event.seq !== ++seq) throw new Error(`${this.file}: event ${seq} must come next, not event ${event.seq}.`);
      const json = jsonOf(event);
      head = chainHash(json, head, sha256);
      this.makeRoom(used, json.length * MOST_BYTES_PER_CHARACTER + ENDING_BYTES);
      const length = this.buffer.write(json, used) - 1;
      if (length + ENDING_BYTES > MAX_LINE_BYTES) throw new Error(`${this.file}: event ${seq} is too long to record.`);
      used += length;
      used += this.buffer.write(`${hashMember(head)}\n`, used, 'latin1');
    }
    this.head = head;
    this.seq = seq;
    this.used = used;
    if (used >= FLUSH_BYTES) this.flush();
  }

  flush(): void {
    if (this.refusal !== undefined) throw this.refusal;
    try {
      for (let done = 0; done < this.used;) {
        done += writeSync(this.descriptor, this.buffer, done, this.used - done, this.flushed.size + done);
      }
    } catch (error) {
      throw this.giveUp(error);
    }
    this.flushed = { size: this.size, seq: this.seq, head: this.head };
    this.used = 0;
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
      closeSync(this.descriptor);
    }
  }

  private makeRoom(used: number, wanted: number): void {
    if (used + wanted <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(2 * (used + wanted));
    this.buffer.copy(larger, 0, 0, used);
    this.buffer = larger;
  }

  /** Goes back to the last whole flush, so that what was recorded reads without a torn line. */
  private giveUp(cause: unknown): Error {
    ({ seq: this.seq, head: this.head } = this.flushed);
    this.used = 0;
    try {
      ftruncateSync(this.descriptor, this.flushed.size);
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
