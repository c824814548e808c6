import { hash } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { chainHash, hashMember } from '../chain.js';
import { storedFile, type ByteFile } from './byte-file.js';
import { isGzip, readSeekableGzip } from './gzip.js';
import { jsonOfPacked, type Packed } from './packed-json.js';

// A thread only saves time. Where it is slow, fails or cannot start, the caller does the work itself.

/** A bundle should have log-thread.ts as an entry point of this name, beside its chunks. */
const THREAD_ENTRY = new URL('./log-thread.js', import.meta.url);
/** For less than this, a thread costs more than it saves. */
export const THREAD_WORTHY_BYTES = 8 * 1024 * 1024;
const PATIENCE_MILLISECONDS = 2000;

/** SHA-256 in hex. */
export const sha256 = (data: string | Uint8Array): string => hash('sha256', data, 'hex');

/** `counter` is shared: the lines that have passed, or one more than the batches that have been hashed. */
export type ThreadJob =
  | {
      readonly job: 'check';
      readonly counter: Int32Array;
      readonly file: string;
      readonly stamp: string;
      readonly hashes: boolean;
    }
  | { readonly job: 'hash'; readonly counter: Int32Array; readonly port: MessagePort };

/** A thread that keeps no process alive; undefined where there is one core, or threads are not allowed. */
export function startThread(entry: URL, workerData: unknown, transferList: MessagePort[] = []): Worker | undefined {
  if (availableParallelism() < 2) return undefined;
  try {
    // The parent's flags may be ones, such as --input-type, that a thread refuses.
    const thread = new Worker(entry, { workerData, transferList, execArgv: [] });
    thread.on('error', () => undefined).unref();
    return thread;
  } catch {
    return undefined;
  }
}

const sharedCounter = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));

/** Whether a second reader of this log would pay. Of a gzip stream, it would have to decompress it all again. */
export function worthAThread(log: string): boolean {
  const file = storedFile(log);
  return ((isGzip(file) ? readSeekableGzip(file) : file)?.size ?? 0) >= THREAD_WORTHY_BYTES;
}

export interface CheckAhead {
  /** The lines up to this one are sound events in their places, and need only be parsed. */
  passed(): number;
  stop(): void;
}

/** Reads a log on another thread and checks each line, and with `hashes` the chain too, as far as the first fault. */
export function checkAhead({ name: file, stamp }: ByteFile, hashes: boolean): CheckAhead {
  const counter = sharedCounter();
  const job: ThreadJob = { job: 'check', counter, file, stamp, hashes };
  const thread = worthAThread(file) ? startThread(THREAD_ENTRY, job) : undefined;
  return { passed: () => Atomics.load(counter, 0), stop: () => void thread?.terminate() };
}

/** Whole lines of a log, and the hash of the last. */
export interface HashedLines {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly head: string;
}

const ENDING_BYTES = hashMember('').length + 64;

/** The lines of some events that follow the hash `previous`. */
export function hashLines(packed: Packed, previous: string): HashedLines {
  const events = jsonOfPacked(packed);
  const bytes = Buffer.allocUnsafeSlow(events.reduce((sum, json) => sum + Buffer.byteLength(json) + ENDING_BYTES, 0));
  let [head, used] = [previous, 0];
  for (const json of events) {
    head = chainHash(json, head, sha256);
    used += bytes.write(json, used) - 1;
    used += bytes.write(`${hashMember(head)}\n`, used, 'latin1');
  }
  return { bytes: bytes.subarray(0, used), head };
}

/** Does `hashLines` on another thread, one batch at a time. */
export class HashingThread {
  private readonly counter = sharedCounter();
  private readonly channel = new MessageChannel();
  private thread: Worker | undefined;
  private sent = 0;

  constructor() {
    const job: ThreadJob = { job: 'hash', counter: this.counter, port: this.channel.port2 };
    this.thread = startThread(THREAD_ENTRY, job, [job.port]);
  }

  /** It has started, and has done all that it was given. */
  get isFree(): boolean {
    return this.thread !== undefined && Atomics.load(this.counter, 0) > this.sent;
  }

  /** Gives the way to wait for the result, which must be called before the next batch. */
  begin(batch: Packed, previous: string): () => HashedLines {
    if (this.thread === undefined || Atomics.load(this.counter, 0) === 0) return () => hashLines(batch, previous);
    this.channel.port1.postMessage([batch, previous]);
    this.sent += 1;
    return () => {
      Atomics.wait(this.counter, 0, this.sent, PATIENCE_MILLISECONDS);
      const answer = receiveMessageOnPort(this.channel.port1);
      if (answer === undefined) this.stop();
      return (answer?.message as HashedLines | undefined) ?? hashLines(batch, previous);
    };
  }

  stop(): void {
    void this.thread?.terminate();
    this.thread = undefined;
    this.channel.port1.close();
  }
}
