import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, type RunEvent } from '@shuttles/core';
import type { EventLog, VersionConflict } from '@shuttles/log';
import { left, right, type Either } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import { Link, ServerUnavailable, type NatsOptions } from '../nats/link.js';
import { AnyEvent, Key, pack, unpackOrThrow, Whole } from '../nats/messages.js';
import { subjectToken } from '../nats/subjects.js';
import { Store } from './store.js';

/** The right to append to a log, until a later lease is written into it. */
export const Lease = t.type({
  /** Which start of `live` granted it, from 1. */
  term: Whole,
  /** Which of that term's grants it is. */
  epoch: Whole,
  holder: t.string,
});
export type Lease = t.TypeOf<typeof Lease>;

const NO_LEASE: Lease = { term: 0, epoch: 0, holder: '' };

export const isLater = (one: Lease, other: Lease): boolean => (one.term - other.term || one.epoch - other.epoch) > 0;

export const isSame = (one: Lease, other: Lease): boolean =>
  one.term === other.term && one.epoch === other.epoch && one.holder === other.holder;

/** One append. An entry with no events records a change of lease. */
const StreamEntry = t.type({
  /** Tells a writer whose acknowledgement was lost that the entry is its own. */
  id: t.string,
  /** Entries are numbered from 1, without gaps. */
  number: Whole,
  /** The log's version with this entry in it. */
  version: Whole,
  lease: Lease,
  events: t.array(AnyEvent),
});
type StreamEntry = t.TypeOf<typeof StreamEntry>;

const BEGINNING: StreamEntry = { id: '', number: 0, version: 0, lease: NO_LEASE, events: [] };
const MOST_READ_AT_ONCE = 64;
const RETRY_MILLISECONDS = 100;

/**
 * An EventLog in JetStream. A writer must take the number after the last entry it knows, and each number is given once.
 * So it has seen all that came before its entry, a later lease included: fencing needs no clock.
 */
export class StreamLog implements EventLog {
  private last = BEGINNING;
  private lease = NO_LEASE;

  constructor(
    private readonly store: Store,
    private readonly name: string,
  ) {}

  async version(): Promise<number> {
    return (await this.findEnd()).version;
  }

  /** The lease under which the last entry was written. */
  async latestLease(): Promise<Lease> {
    return (await this.findEnd()).lease;
  }

  /** Shuts out every earlier holder, and gives the version from which this one goes on. Null if the lease is outdated. */
  async claim(lease: Lease): Promise<number | null> {
    this.lease = lease;
    for (await this.findEnd(); isLater(lease, this.last.lease);) await this.write([]);
    return isSame(lease, this.last.lease) ? this.last.version : null;
  }

  async append(expected: number, events: readonly RunEvent[]): Promise<Either<VersionConflict, number>> {
    if (this.last.version !== expected) await this.findEnd();
    while (this.last.version === expected && isSame(this.lease, this.last.lease)) {
      const stray = events.findIndex(({ seq }, index) => seq !== expected + 1 + index);
      if (stray >= 0) throw new Error(`${this.name}: event ${expected + 1 + stray} must come next.`);
      if (await this.write(events)) return right(expected + events.length);
    }
    return left({ expected, actual: await this.version() });
  }

  async *read(afterVersion = 0): AsyncGenerator<RunEvent[]> {
    const end = (await this.findEnd()).number;
    const known = await this.lastWhere(BEGINNING, (entry) => entry.number <= end && entry.version <= afterVersion);
    for (let first = known.number + 1; first <= end; first += MOST_READ_AT_ONCE) {
      const length = Math.min(MOST_READ_AT_ONCE, end + 1 - first);
      const entries = await Promise.all(Array.from({ length }, (_, offset) => this.existingEntry(first + offset)));
      const events = entries.flatMap((entry) => entry.events).filter(({ seq }) => seq > afterVersion);
      if (events.length > 0) yield events;
    }
  }

  /** Tries for the next number. Win or lose, `last` moves on. */
  private async write(events: readonly RunEvent[]): Promise<boolean> {
    const { number, version } = this.last;
    const entry = {
      id: randomUUID(),
      number: number + 1,
      version: version + events.length,
      lease: this.lease,
      events: [...events],
    };
    const written = await this.store.put(this.keyOf(entry.number), pack(entry));
    const winner = written ? entry : await this.existingEntry(entry.number);
    this.reach(winner);
    return winner.id === entry.id;
  }

  private async findEnd(): Promise<StreamEntry> {
    this.reach(await this.lastWhere(this.last, () => true));
    return this.last;
  }

  private reach(entry: StreamEntry): void {
    if (entry.number > this.last.number) this.last = entry;
  }

  /** Gallops, then bisects. Consumers would read faster, but can stall unnoticed when a leader dies. */
  private async lastWhere(from: StreamEntry, holds: (entry: StreamEntry) => boolean): Promise<StreamEntry> {
    let found = from;
    let beyond = Infinity;
    for (let stride = 1; found.number + 1 < beyond; stride *= 2) {
      const number = beyond === Infinity ? found.number + stride : Math.floor((found.number + beyond) / 2);
      const entry = await this.entry(number);
      if (entry !== null && holds(entry)) found = entry;
      else beyond = number;
    }
    return found;
  }

  private async entry(number: number): Promise<StreamEntry | null> {
    const bytes = await this.store.get(this.keyOf(number));
    return bytes && unpackOrThrow(StreamEntry, bytes, `entry ${number} of ${this.name}`);
  }

  /** A new leader may lag a moment behind what its predecessor acknowledged. */
  private async existingEntry(number: number): Promise<StreamEntry> {
    for (let waited = 0; waited < this.store.link.waitSeconds * 1000; waited += RETRY_MILLISECONDS) {
      const entry = await this.entry(number);
      if (entry !== null) return entry;
      await sleep(RETRY_MILLISECONDS);
    }
    throw new ServerUnavailable(
      `stream ${this.store.stream} has lost entry ${number} of ${this.name}.\nDelete the stream; \`live\` fills it again from its file.`,
    );
  }

  private keyOf(number: number): string {
    return `${this.name}.${number}`;
  }
}

/** The whole run, in order. */
export const runLog = (store: Store): StreamLog => new StreamLog(store, 'run');

/** One shuttle's decisions. Its events keep the run's `step` and `time`, and have a `seq` of their own. */
export const shuttleLog = (store: Store, shuttle: string): StreamLog =>
  new StreamLog(store, `shuttle.${subjectToken(shuttle)}`);

export interface JetStreamLog extends EventLog {
  close(): Promise<void>;
}

/**
 * The EventLog in the stream `SHUTTLES_<id>`, which is created if need be.
 * With a live run's id it reads that run, and cannot append to it.
 */
export async function openJetStreamLog(id: string, nats: NatsOptions): Promise<JetStreamLog> {
  if (!Key.is(id)) {
    throw new InputError({ problem: 'this is not the id of a log.', remedy: 'Use up to 64 letters, digits, _ and -.' });
  }
  const link = await Link.open(nats);
  const store = new Store(link, id);
  await store.create().catch((error: unknown) => link.close().then(() => Promise.reject(error)));
  const log = runLog(store);
  return {
    version: () => log.version(),
    append: (expected, events) => log.append(expected, events),
    read: (afterVersion) => log.read(afterVersion),
    close: () => link.close(),
  };
}
