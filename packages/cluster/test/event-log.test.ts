import { setImmediate } from 'node:timers/promises';
import { isRight, left, right } from 'fp-ts/lib/Either.js';
import { expect, onTestFinished, test } from 'vitest';
import { kill, startNats, startNatsCluster } from '#testing/nats-server.ts';
import { eventLogContract } from '../../log/test/event-log-contract.js';
import { collect, stepAfter } from '../../log/test/sample-events.js';
import { openJetStreamLog } from '../src/index.js';
import { runLog } from '../src/streams/stream-log.js';
import { storeAt } from './store-at.js';
import { clientAt } from './witness.js';

async function logAt(url: string) {
  const log = await openJetStreamLog('contract', { url, environment: {}, waitSeconds: 90 });
  onTestFinished(() => log.close());
  return log;
}

eventLogContract('JetStream', async (context) => {
  const { url } = await startNats(context);
  return () => logAt(url);
});

test('on three replicas, three writers race 100 times, through the death of the leader, and one wins each time', async (context) => {
  const servers = await startNatsCluster(context);
  const logs = [];
  for (const { url } of servers) logs.push(await logAt(url));
  const { cluster } = await (await clientAt(servers[0].url)).ask('$JS.API.STREAM.INFO.SHUTTLES_contract');
  const winners = [];
  for (let version = 0; version < 100; version++) {
    const steps = logs.map((_, writer) => stepAfter(version, `writer ${writer}`));
    const race = Promise.all(logs.map((log, writer) => log.append(version, steps[writer])));
    if (version === 50) await setImmediate().then(() => kill(servers[Number(cluster.leader.slice(1))].child));
    const results = await race;
    expect(results.filter(isRight)).toHaveLength(1);
    winners.push(...steps[results.findIndex(isRight)]);
  }
  expect(await collect(logs[0].read())).toEqual(winners);
  expect(await collect(logs[1].read(37))).toEqual(winners.slice(37));
});

test('a later lease shuts out the earlier, even at the right version', async (context) => {
  const store = await storeAt((await startNats(context)).url);
  const [earlier, later] = [runLog(store), runLog(store)];
  expect(await earlier.claim({ term: 1, epoch: 9, holder: 'a' })).toBe(0);
  await earlier.append(0, stepAfter(0, 'a'));

  expect(await later.claim({ term: 2, epoch: 1, holder: 'b' })).toBe(1);

  expect(await earlier.append(1, stepAfter(1, 'late'))).toEqual(left({ expected: 1, actual: 1 }));
  expect(await earlier.claim({ term: 1, epoch: 10, holder: 'a' })).toBeNull();
  expect(await runLog(store).claim({ term: 2, epoch: 1, holder: 'c' })).toBeNull();
  expect(await later.append(1, stepAfter(1, 'b'))).toEqual(right(2));
});

test('an append that is sent again, its acknowledgement lost, succeeds once', async (context) => {
  const store = await storeAt((await startNats(context)).url);
  const put = store.put.bind(store);
  store.put = (key, value) => put(key, value).then(() => put(key, value));
  const log = runLog(store);

  expect(await log.append(0, stepAfter(0, 'a', 'b'))).toEqual(right(2));
  expect(await collect(log.read())).toEqual(stepAfter(0, 'a', 'b'));
});

test('an append may be larger than the largest message', async (context) => {
  const log = await logAt((await startNats(context)).url);
  const events = stepAfter(0, ...Array.from({ length: 20_000 }, (_, index) => String(index)));
  await log.append(0, events);
  expect(await collect(log.read())).toEqual(events);
});
