import { cpSync, existsSync, readFileSync, rmSync, truncateSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { loadScenario, prepareRun } from '@shuttles/runner';
import { runJob, runSweep } from '@shuttles/sweep';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { kill, startNats, until } from '#testing/nats-server.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { collect, stepAfter, withoutHashes } from '../../log/test/sample-events.js';
import { ofType, randomCase } from '../../sim/test/random-run.js';
import { onWorkers, openJetStreamLog } from '../src/index.js';
import {
  crowd,
  eventsIn,
  expectAsEmbedded,
  fullScenario,
  live,
  natsAt,
  newFolder,
  smallRun,
  startWorker,
} from './fleet.js';
import { clientAt, witnessAt } from './witness.js';

async function serverWithWorkers(context, count = 2) {
  const { url } = await startNats(context);
  for (let started = 0; started < count; started++) startWorker(url);
  return url;
}

async function streamsAt(url) {
  const manager = await jetstreamManager((await clientAt(url)).nats);
  return manager.streams.names().next();
}

/** Stops `live` as the nth decision is being appended by its shuttle, which leaves it unmerged. */
async function stopAtDecision(url, run, options, nth, isCounted = (entry) => entry.events.length > 0) {
  const { nats } = await clientAt(url);
  const stopper = new AbortController();
  let seen = 0;
  nats.subscribe('shuttles.store.*.shuttle.>', {
    callback(_, message) {
      const entry = message.json();
      if (entry.lease.epoch > 0 && isCounted(entry) && ++seen === nth) stopper.abort(new Error('Stopped.'));
    },
  });
  await nats.flush();
  await expect(live(url, run, { ...options, signal: stopper.signal })).rejects.toThrow(/Stopped.\n.*carries on/);
  await nats.close();
}

test('on random towns, under either policy, a live run is the embedded run', async (context) => {
  const url = await serverWithWorkers(context);
  await fc.assert(
    fc.asyncProperty(randomCase(undefined, 12), async (given) => {
      const [run, out] = [smallRun(given), newFolder()];
      await live(url, run, { out, workers: 2 });
      await expectAsEmbedded(out, run);
    }),
    { numRuns: 12, endOnFailure: true },
  );
  expect(await streamsAt(url)).toEqual([]);
});

test.for([
  ['meeting points', {}],
  ['stops', { stops: { file: 'stops.csv' } }],
])(
  'with real streets, a mixed fleet, rebalancing and %s, a live run is the embedded run',
  async ([, keys], context) => {
    const url = await serverWithWorkers(context);
    const [run, out] = [await prepareRun(await loadScenario(fullScenario(keys))), newFolder()];
    await live(url, run, { out, workers: 2 });
    await expectAsEmbedded(out, run);

    const events = eventsIn(out);
    expect(run.roadMap.forbidden.length).toBeGreaterThan(8);
    expect(run.roadMap.cutNodes).toBeGreaterThan(0);
    expect(ofType(events, 'MeetingPointsAgreed')).not.toEqual([]);
    expect(ofType(events, 'OriginInserted').filter(({ wheelchairs }) => wheelchairs)).not.toEqual([]);
    expect(ofType(events, 'ShuttleDeparted').map(({ purpose }) => purpose)).toEqual(
      expect.arrayContaining(['plan', 'rebalance', 'depot']),
    );
  },
);

test('workers sweep such a scenario to the very logs of one process', async (context) => {
  const url = await serverWithWorkers(context);
  const file = fullScenario({ stops: { file: 'stops.csv' } });
  const results = [];
  const executor = (jobs, options) =>
    onWorkers({ nats: natsAt(url) })(jobs, {
      ...options,
      onResult: (job, summary) => (results.push([job, summary]), options.onResult(job, summary)),
    });
  await runSweep(file, { out: newFolder(), vary: ['policy.maxWalk=200,300'], seeds: 2, executor });
  expect(results).toHaveLength(4);
  for (const [job, summary] of results) expect(summary).toEqual(await runJob(job));
});

test.for(['paper', 'fair'])(
  '%s: of two shuttles on two workers at one passenger, one gets them',
  async (policy, context) => {
    const url = await serverWithWorkers(context);
    const run = smallRun({ policy, size: 2, trips: [{ origin: 4, destination: 9 }] }, { startNodes: [4, 4] });
    const out = newFolder();
    await live(url, run, { out, workers: 2 });
    expect(ofType(eventsIn(out), 'PassengerBoarded')).toMatchObject([{ shuttle: '1', passenger: 'p0' }]);
  },
);

test('every order and every append delivered again, at once and later, changes nothing', async (context) => {
  const url = await serverWithWorkers(context);
  const { nats } = await clientAt(url);
  const sent = [];
  const repeat = ({ subject, data, headers }) => nats.publish(subject, data, { headers, reply: 'echo' });
  for (const subject of ['shuttles.worker.*', 'shuttles.store.>']) {
    nats.subscribe(subject, {
      callback(_, message) {
        if (message.reply === 'echo') return;
        sent.push(message);
        repeat(message);
        repeat(sent[Math.floor(sent.length / 2)]);
      },
    });
  }
  await nats.flush();
  const [run, out] = [smallRun({ trips: crowd(15) }), newFolder()];
  await live(url, run, { out, workers: 2 });
  expect(sent.length).toBeGreaterThan(100);
  await expectAsEmbedded(out, run);
});

test('workers join and leave mid-run, and each has its turn', async (context) => {
  const { url } = await startNats(context);
  const witness = await witnessAt(url);
  const deciders = () =>
    new Set(
      witness.acknowledged().flatMap(({ lease, events }) => (lease.epoch > 0 && events.length > 0 ? lease.holder : [])),
    );
  const { ask } = await clientAt(url);
  const out = newFolder();
  let leave = startWorker(url);
  const running = live(url, smallRun({ idle: 'wander', trips: crowd(15) }), { out, speed: 2000, open: true });
  for (const count of [1, 2, 3]) {
    await until(() => deciders().size === count);
    const next = startWorker(url);
    if (count > 1) await leave();
    leave = next;
  }
  await ask('shuttles.run.run.close');
  expect((await running).summary.passengers).toBe(15);
});

test('a kept stream reads as the run in the file, and takes no append from outside', async (context) => {
  const url = await serverWithWorkers(context, 1);
  const out = newFolder();
  await live(url, smallRun({ trips: crowd(4) }), { out, keepStream: true });
  const events = eventsIn(out);
  const log = await openJetStreamLog(events[0].inputs.live.id, natsAt(url));
  onTestFinished(() => log.close());
  expect(await collect(log.read())).toEqual(withoutHashes(events));
  expect(await log.append(events.length, stepAfter(events.length, 'x'))).toHaveProperty('left');
});

test('the clock does not run ahead of its speed', async (context) => {
  const url = await serverWithWorkers(context, 1);
  const out = newFolder();
  const { pace } = await live(url, smallRun({ trips: crowd(2) }), { out, speed: 1000 });
  const events = eventsIn(out);
  expect(pace.wallSeconds).toBeGreaterThanOrEqual((events.at(-1).time - events[0].time) / 1000);
});

test('a cancellation that its shuttle has stored, and `live` has not, is merged whole on restart', async (context) => {
  const url = await serverWithWorkers(context);
  const trips = [...crowd(6), { origin: 2, destination: 17, appears: 900, ahead: 300, cancels: -100 }];
  const [run, out] = [smallRun({ trips }), newFolder()];
  await stopAtDecision(url, run, { out }, 1, ({ events }) => events[0]?.type === 'BookingWithdrawn');
  await live(url, run, { out });
  await expectAsEmbedded(out, run);
});

test('a run carries on after its file has lost its end, and after the server has lost its stream', async (context) => {
  const url = await serverWithWorkers(context);
  const [run, out] = [smallRun({ trips: crowd(15) }), newFolder()];
  const log = join(out, 'events.jsonl');
  await stopAtDecision(url, run, { out }, 10);
  const recorded = readFileSync(log, 'utf8');
  truncateSync(log, statSync(log).size - 3000);
  await stopAtDecision(url, run, { out }, 10);
  expect(readFileSync(log, 'utf8').startsWith(recorded)).toBe(true);

  const [stream] = await streamsAt(url);
  expect(await (await clientAt(url)).ask(`$JS.API.STREAM.DELETE.${stream}`)).toMatchObject({ success: true });
  await live(url, run, { out });
  await expectAsEmbedded(out, run);
});

test('a second `live` on a copy of the folder takes the run over, and the first stops', async (context) => {
  const url = await serverWithWorkers(context);
  const [run, out, copy] = [smallRun({ idle: 'wander', trips: crowd(15) }), newFolder(), newFolder()];
  await stopAtDecision(url, run, { out }, 5);
  cpSync(out, copy, { recursive: true });
  const news = [];
  const first = live(url, run, {
    out,
    speed: 300,
    leaseSeconds: 1,
    open: true,
    onNews: (line) => news.push(line),
  }).catch((error) => error);
  await until(() => news.some((line) => line.includes('carries on')));

  await expect(live(url, run, { out: copy })).rejects.toThrow('a live run named "run" is under way');
  await live(url, run, { out: copy, name: 'second', keepStream: true });

  expect((await first).message).toMatch(/has taken this run over/);
  await expectAsEmbedded(copy, run);
});

test('an unfinished run is not carried on with other passengers, nor a finished one at all', async (context) => {
  const url = await serverWithWorkers(context);
  const [run, other, out] = [smallRun({ trips: crowd(8) }), smallRun({ trips: crowd(9) }), newFolder()];
  await stopAtDecision(url, run, { out }, 3);
  await expect(live(url, other, { out })).rejects.toThrow(/unfinished live run with other.*\n.*--force/);

  await live(url, other, { out, force: true });
  await expectAsEmbedded(out, other);
  expect(await streamsAt(url)).toEqual([]);
  rmSync(join(out, 'summary.json'));
  await expect(live(url, other, { out })).rejects.toThrow('a run is already there');
});

test('a worker of another release takes no part, and `live` says why', async (context) => {
  const { url } = await startNats(context);
  startWorker(url, { release: '9.0.0' });
  const stopper = new AbortController();
  const options = {
    out: newFolder(),
    release: '1.0.0',
    signal: stopper.signal,
    onNews: (line) => stopper.abort(new Error(line)),
  };
  await expect(live(url, smallRun({}), options)).rejects.toThrow(/cannot take part: it is of another release/);
});

test('a run rides out a restart of its one server', async (context) => {
  const flags = ['-js', '-sd', scratchFolder()];
  const { url, port, child } = await startNats(context, flags);
  startWorker(url);
  const [run, out] = [smallRun({ trips: crowd(15) }), newFolder()];
  let restarted;
  const onProgress = ({ events }) => {
    if (events > 20) restarted ??= kill(child).then(() => startNats(context, [...flags, '-p', String(port)]));
  };
  await live(url, run, { out, speed: 4000, leaseSeconds: 1, onProgress });
  expect(await restarted).toMatchObject({ port });
  await expectAsEmbedded(out, run);
});

test('with no worker it says so, and leaves neither a folder nor a stream', async (context) => {
  const { url } = await startNats(context);
  const out = newFolder();
  const nats = { ...natsAt(url), waitSeconds: 1 };
  await expect(live(url, smallRun({}), { out, nats })).rejects.toThrow(/no worker was ready.*\n.*shuttles worker/);
  expect(existsSync(out)).toBe(false);
  expect(await streamsAt(url)).toEqual([]);
});
