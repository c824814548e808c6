import { expect, onTestFinished, test } from 'vitest';
import { startNats, until } from '#testing/nats-server.ts';
import { runWorker } from '../src/index.js';
import { Link } from '../src/nats/link.js';
import { pingSubject } from '../src/nats/subjects.js';
import { callFor, Roster } from '../src/roster.js';
import { Store } from '../src/streams/store.js';
import { JobQueue } from '../src/sweep/job-queue.js';

/** A sweep's side of things, with one job that no worker can read. */
async function sweepAt(url: string) {
  const link = await Link.open({ url });
  const [store, queue] = [new Store(link, 'a'), new JobQueue(link, 'a')];
  await Promise.all([store.create(), queue.create(5, 1)]);
  await queue.add({ id: 'job' });
  const outcomes = [];
  link.listen(queue.resultSubject, (message) => (outcomes.push(message.json()), message.respond()));
  const news: string[] = [];
  function startWorker() {
    const stop = new AbortController();
    const worker = runWorker({ nats: { url }, signal: stop.signal, onNews: (line) => news.push(line) });
    const roster = new Roster(
      link,
      { ...callFor('a', 'a', { leaseSeconds: 1 }), work: 'sweep', policies: [] },
      () => {},
    );
    onTestFinished(async () => {
      roster.close();
      stop.abort();
      await Promise.all([worker, link.close()]);
    });
  }
  return { link, store, queue, outcomes, news, startWorker };
}

test('a worker says that it cannot read a job, or the queue', async (context) => {
  const { link, queue, outcomes, news, startWorker } = await sweepAt((await startNats(context)).url);
  startWorker();
  await until(() => news.find((line) => /^Job 1 of sweep a has failed: the job cannot be read/.test(line)));
  expect(outcomes).toEqual([{ id: 'job', failure: expect.stringContaining('cannot be read') }]);

  await link.manager.consumers.delete(queue.stream, 'workers');
  expect(await until(() => news.find((line) => line.startsWith('Trouble')))).toMatch(/jobs of sweep a: /);
});

test.for([
  ['dead', 'givenUp'],
  ['slow', 'failure'],
  ['stopped', 'failure'],
])('after two workers died in a job and a third was %s, its outcome is %s', async ([third, outcome], context) => {
  const { link, store, queue, outcomes, startWorker } = await sweepAt((await startNats(context)).url);
  link.listen(pingSubject('slow'), () => {});
  const consumer = await queue.consumer();
  for (const [index, worker] of ['one', 'two', third].entries()) {
    await store.put(`begun.1.${index + 1}`, Buffer.from(worker));
    if (worker === 'stopped') await store.put(`returned.1.${index + 1}`, Buffer.from('null'));
    (await consumer.next()).nak();
  }
  startWorker();
  expect(await until(() => outcomes[0])).toHaveProperty(outcome);
});
