import { InputError } from '@shuttles/core';
import type { EventLog } from '@shuttles/log';
import { Key } from '../nats/checks.js';
import { Link, type NatsOptions } from '../nats/link.js';
import { Store } from './store.js';
import { runLog } from './stream-log.js';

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
