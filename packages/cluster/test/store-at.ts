import { onTestFinished } from 'vitest';
import { Link } from '../src/nats/link.js';
import { Store } from '../src/streams/store.js';

/** A store on a connection of its own, which ends with the test. */
export async function storeAt(url: string, id = 'test') {
  const link = await Link.open({ url, environment: {} });
  onTestFinished(() => link.close());
  const store = new Store(link, id);
  await store.create();
  return store;
}
