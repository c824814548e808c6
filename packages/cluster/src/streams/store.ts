import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { JetStreamApiCodes, JetStreamApiError, type StreamConfig } from '@nats-io/jetstream';
import { sha256 } from '@shuttles/log/internal/node';
import { ServerUnavailable, type Link } from '../nats/link.js';

const isCode = (error: unknown, code: number): boolean => error instanceof JetStreamApiError && error.code === code;

/** Creates a stream unless it is there. On a cluster it has three replicas by default. */
export async function ensureStream(
  link: Link,
  config: Partial<StreamConfig> & { name: string },
  replicas = link.nats.info?.cluster ? 3 : 1,
): Promise<void> {
  const { streams } = link.manager;
  await link.retrying(async () => {
    try {
      await streams.info(config.name).catch((error: unknown) => {
        if (!isMissingStream(error)) throw error;
        return streams.add({ ...config, num_replicas: replicas });
      });
    } catch (error) {
      if (!(error instanceof JetStreamApiError) || /temporarily/.test(error.message)) throw error;
      throw new ServerUnavailable(
        `NATS at ${link.address} cannot keep a stream on ${replicas} of its servers: ${error.message}.\n` +
          'Check that they run and have room, or set --replicas.',
      );
    }
  });
}

export const isMissingStream = (error: unknown): boolean => isCode(error, JetStreamApiCodes.StreamNotFound);

export async function deleteStream(link: Link, name: string): Promise<void> {
  await link.retrying(() =>
    link.manager.streams.delete(name).catch((error: unknown) => {
      if (!isMissingStream(error)) throw error;
    }),
  );
}

/** Failing to tidy up must not hide how the work itself ended. */
export const discard = (kept: Pick<Store, 'stream' | 'delete'>, report: (news: string) => void): Promise<void> =>
  kept
    .delete()
    .catch(() =>
      report(`Stream ${kept.stream} may be left on the server. \`shuttles streams\` lists and removes such.`),
    );

/**
 * Values that are written once and never change, each under a subject of its own in one JetStream stream.
 * "No message on this subject yet" is a condition that a cluster of NATS 2.9 checks soundly; with
 * "the last message on this subject is number n", two writers can both win.
 */
export class Store {
  readonly stream: string;
  private readonly prefix: string;

  constructor(
    readonly link: Link,
    id: string,
  ) {
    this.stream = `SHUTTLES_${id}`;
    this.prefix = `shuttles.store.${id}`;
  }

  /** `description` tells whoever lists the streams what this one is for. */
  create(replicas?: number, description = 'event log'): Promise<void> {
    return ensureStream(this.link, { name: this.stream, description, subjects: [`${this.prefix}.>`] }, replicas);
  }

  delete(): Promise<void> {
    return deleteStream(this.link, this.stream);
  }

  /** Just after a change of leader, a value may be missed. Only `put` proves that there is none. */
  async get(key: string): Promise<Uint8Array | null> {
    const query = { last_by_subj: `${this.prefix}.${key}` };
    const message = await this.link.retrying(() => this.link.manager.streams.getMessage(this.stream, query));
    return message && message.data;
  }

  /** False if the key has a value. That may be this very one, where an acknowledgement was lost. */
  put(key: string, value: Uint8Array): Promise<boolean> {
    return this.link.retrying(async () => {
      try {
        await this.link.jetStream.publish(`${this.prefix}.${key}`, value, { expect: { lastSubjectSequence: 0 } });
        return true;
      } catch (error) {
        if (isCode(error, JetStreamApiCodes.StreamWrongLastSequence)) return false;
        throw error;
      }
    });
  }
}

const PIECE_BYTES = 256 * 1024;
const MOST_BYTES = 2 ** 30;

const keyOf = (hash: string, piece: number): string => `blob.${hash}.${piece}`;

/** Keeps content too large for one message, and gives the hash by which to ask for it. */
export async function putBlob(store: Store, content: Uint8Array | string): Promise<string> {
  const hash = sha256(content);
  const packed = await promisify(gzip)(content, { level: 1 });
  for (let piece = 0; piece * PIECE_BYTES < packed.length; piece++) {
    await store.put(keyOf(hash, piece), packed.subarray(piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES));
  }
  return hash;
}

export async function getBlob(store: Store, hash: string): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  for (let piece; (piece = await store.get(keyOf(hash, pieces.length)));) pieces.push(piece);
  const content = await promisify(gunzip)(Buffer.concat(pieces), { maxOutputLength: MOST_BYTES }).catch(() => null);
  if (content === null || sha256(content) !== hash) throw new Error(`the server holds no sound copy of input ${hash}.`);
  return content;
}

const AT_ONCE = 16;

/** Overlaps round trips without flooding the server, whose answers would then come too late. */
export async function inBatches<Item>(items: readonly Item[], work: (item: Item) => Promise<void>): Promise<void> {
  for (let first = 0; first < items.length; first += AT_ONCE) {
    await Promise.all(items.slice(first, first + AT_ONCE).map(work));
  }
}
