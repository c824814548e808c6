import { setTimeout as sleep } from 'node:timers/promises';
import type { StreamInfo } from '@nats-io/jetstream';
import { InputError } from '@shuttles/core';
import { isRight } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import { Link, type NatsOptions } from '../nats/link.js';
import { unpack } from '../nats/messages.js';
import { ROLL_CALL } from '../nats/subjects.js';
import { LONGEST_INTERVAL_SECONDS } from '../roster.js';
import { deleteStream } from './store.js';

/** A JetStream stream that a live run, a sweep or `openJetStreamLog` has made. */
export interface ServerStream {
  readonly name: string;
  /** Such as "live run town" or "jobs of a sweep". */
  readonly holds: string;
  /** Its run or sweep is calling for workers now. */
  readonly inUse: boolean;
  readonly messages: number;
  readonly bytes: number;
  /** As an ISO 8601 time. */
  readonly lastWritten: string;
}

/** All that is needed of a roll call, and the same in every release. */
const Call = t.type({ store: t.string });
const CALLS_AWAITED = 2.5;

async function storesInUse(link: Link): Promise<Set<string>> {
  const stores = new Set<string>();
  const calls = link.listen(ROLL_CALL, ({ data }) => {
    const call = unpack(Call, data);
    if (isRight(call)) stores.add(call.right.store);
  });
  await sleep(CALLS_AWAITED * LONGEST_INTERVAL_SECONDS * 1000);
  calls.unsubscribe();
  return stores;
}

async function everyStream(link: Link): Promise<StreamInfo[]> {
  const streams: StreamInfo[] = [];
  for await (const stream of link.manager.streams.list()) streams.push(stream);
  return streams;
}

async function streamsAt(link: Link): Promise<ServerStream[]> {
  const ours = (await link.retrying(() => everyStream(link))).flatMap((stream) => {
    const [, kind, id] = /^shuttles\.(store|sweep)\.([\w-]+)\./.exec(stream.config.subjects?.[0] ?? '') ?? [];
    return id !== undefined && stream.config.name.startsWith(`SHUTTLES_${id}`) ? { ...stream, kind, id } : [];
  });
  const inUse = ours.length === 0 ? new Set<string>() : await storesInUse(link);
  return ours
    .map(({ config, state, created, kind, id }) => ({
      name: config.name,
      holds: config.description || (kind === 'sweep' ? 'jobs of a sweep' : 'a run, or inputs of a sweep'),
      inUse: inUse.has(id),
      messages: state.messages,
      bytes: state.bytes,
      lastWritten: new Date(state.last_seq === 0 ? created : state.last_ts).toISOString(),
    }))
    .sort((one, other) => one.lastWritten.localeCompare(other.lastWritten));
}

async function connected<Result>(nats: NatsOptions, work: (link: Link) => Promise<Result>): Promise<Result> {
  const link = await Link.open(nats);
  try {
    return await work(link);
  } finally {
    await link.close();
  }
}

/** Shuttles' streams on a server, oldest first. It listens for a few seconds to learn which are in use. */
export const listStreams = (nats: NatsOptions): Promise<ServerStream[]> => connected(nats, streamsAt);

/** Removes the named streams, or none if one of them is in use or is not Shuttles'. */
export const removeStreams = (names: readonly string[], nats: NatsOptions): Promise<ServerStream[]> =>
  connected(nats, async (link) => {
    const streams = await streamsAt(link);
    const named = [...new Set(names)].map((name) => {
      const stream = streams.find((found) => found.name === name);
      if (stream?.inUse === false) return stream;
      throw new InputError({
        place: name,
        problem: stream ? `it is in use (${stream.holds}).` : `Shuttles has no such stream at ${link.address}.`,
        remedy: `${stream ? 'Stop its run or sweep first' : '`shuttles streams` lists the names'}. Nothing was removed.`,
      });
    });
    for (const { name } of named) await deleteStream(link, name);
    return named;
  });
