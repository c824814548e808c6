import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kill, startNats, startNatsCluster, until } from '#testing/nats-server.ts';
import { clientAt, witnessAt } from '../../../../packages/cluster/test/witness.js';
import {
  boardings,
  eventsOf,
  expectAsEmbedded,
  expectSound,
  logOf,
  ofType,
  scenarioWith,
  startLive,
} from './live-run.js';
import { start, startWorker, startWorkers } from './processes.js';

const decidedBy = (worker, witness, type: string) =>
  witness.acknowledged().flatMap(({ lease, events }) => (lease.holder === worker.id ? ofType(events, type) : []));

/** Leaves the worker paused at a moment when two of its shuttles carry riders, and names those riders. */
async function pauseMidTrip(worker, witness) {
  function riders() {
    const alighted = ofType(
      witness.acknowledged().flatMap(({ events }) => events),
      'PassengerAlighted',
    );
    const aboard = decidedBy(worker, witness, 'PassengerBoarded').filter(
      ({ passenger }) => !alighted.some((event) => event.passenger === passenger),
    );
    return new Set(aboard.map(({ shuttle }) => shuttle)).size >= 2 && aboard.map(({ passenger }) => passenger);
  }
  return until(async () => {
    if (!riders()) return false;
    worker.child.kill('SIGSTOP');
    await witness.flush();
    const aboard = riders();
    if (!aboard) worker.child.kill('SIGCONT');
    return aboard;
  });
}

test.for(['paper', 'fair'])(
  '%s: a worker is killed mid-trip, and the other takes over, riders and all',
  async (name, context) => {
    const { url } = await startNats(context);
    const [witness, scenario] = [await witnessAt(url), scenarioWith({ policy: { name } })];
    const [victim, survivor] = await startWorkers(url, 2);
    const live = startLive(url, scenario, '--workers', '2');

    const riders = await pauseMidTrip(victim, witness);
    await kill(victim.child);

    await expectSound(live, scenario, witness);
    await expectAsEmbedded(scenario);
    const delivered = decidedBy(survivor, witness, 'PassengerAlighted');
    expect(delivered.filter(({ passenger }) => riders.includes(passenger))).not.toEqual([]);
  },
);

test('a worker is paused past its lease, resumed, and drives again', async (context) => {
  const { url } = await startNats(context);
  const [witness, scenario] = [await witnessAt(url), scenarioWith({ policy: { name: 'fair' } })];
  const [sleeper, other] = await startWorkers(url, 2);
  const live = startLive(url, scenario, '--workers', '2', '--open');
  const departures = (worker) => decidedBy(worker, witness, 'ShuttleDeparted');

  await pauseMidTrip(sleeper, witness);
  await live.says(new RegExp(`${sleeper.id} has let its lease run out`));
  await until(() => new Set(departures(other).map(({ shuttle }) => shuttle)).size === 4);
  const drivenBefore = departures(sleeper).length;
  sleeper.child.kill('SIGCONT');
  await until(() => departures(sleeper).length > drivenBefore + 2);
  await (await clientAt(url)).ask('shuttles.run.live.close');

  await expectSound(live, scenario, witness);
});

/** On the worker with FREEZE set, shuttle 1 takes the passenger, but the process stops before it can append. */
const FREEZING_POLICY = `export default {
  name: 'freezing',
  look({ shuttle }, [{ passenger }]) {
    if (!process.env.FREEZE) return [shuttle.id === '1' ? { passenger, refuse: 'busy' } : { passenger, dropoff: 0 }];
    console.error('Freezing.');
    process.kill(process.pid, 'SIGSTOP');
    return [{ passenger, dropoff: 0 }];
  },
};`;

test('two shuttles both decide to take one passenger: the append of the one that was paused is fenced off', async (context) => {
  const { url } = await startNats(context);
  const witness = await witnessAt(url);
  const scenario = scenarioWith(
    {
      demand: { file: 'trips.csv' },
      fleet: { size: 2, idle: 'park', start: ['5', '5'] },
      policy: { file: 'policy.mjs' },
    },
    { 'trips.csv': 'id,time,origin,destination\nann,0,5,60\n', 'policy.mjs': FREEZING_POLICY },
  );
  const policy = ['--policy', join(scenario.folder, 'policy.mjs')];
  const sleeper = await startWorker(url, policy, { FREEZE: '1' });
  const live = startLive(url, scenario, '--open');
  await sleeper.says(/Freezing/);
  await startWorker(url, policy);
  await until(() => boardings(scenario.out) === 1);

  sleeper.child.kill('SIGCONT');
  const late = await until(() =>
    witness.rejected().find(({ lease, events }) => lease.holder === sleeper.id && events.length > 0),
  );
  await (await clientAt(url)).ask('shuttles.run.live.close');

  await expectSound(live, scenario, witness);
  expect(ofType(late.events, 'PassengerBoarded')).toMatchObject([{ shuttle: '1', passenger: 'ann' }]);
  expect(ofType(eventsOf(scenario.out), 'PassengerBoarded')).toMatchObject([{ shuttle: '2', passenger: 'ann' }]);
});

test('`live` is killed, then interrupted, and carries on each time while `replay --follow` reads along', async (context) => {
  const { url } = await startNats(context);
  const [witness, scenario] = [await witnessAt(url), scenarioWith({ policy: { name: 'fair' } })];
  await startWorkers(url, 2);
  const first = startLive(url, scenario);
  await until(() => boardings(scenario.out) >= 4);
  await kill(first.child);
  const recorded = logOf(scenario.out);
  const follower = start(['replay', scenario.out, '--follow', '--json']);

  const second = startLive(url, scenario);
  await until(() => logOf(scenario.out).length > recorded.length + 2000);
  second.child.kill('SIGINT');
  expect(await second.ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/carries on from[^]*interrupted[^]*The same command/),
  });

  await expectSound(startLive(url, scenario), scenario, witness);
  await expectAsEmbedded(scenario);
  expect(logOf(scenario.out).startsWith(recorded.slice(0, recorded.lastIndexOf('\n')))).toBe(true);
  expect((await follower.ended).stdout).toBe(logOf(scenario.out));
});

test('the leader of a three-node cluster is killed', { timeout: 240_000 }, async (context) => {
  const servers = await startNatsCluster(context);
  const url = servers.map((server) => server.url).join(',');
  const witnesses = await Promise.all(servers.map((server) => witnessAt(server.url)));
  const scenario = scenarioWith({ policy: { name: 'fair' } });
  await startWorkers(url, 2);
  const { ask } = await clientAt(servers[0].url);
  const live = startLive(url, scenario, '--workers', '2');
  await until(() => boardings(scenario.out) >= 2);

  const { cluster, config } = await ask(`$JS.API.STREAM.INFO.SHUTTLES_${eventsOf(scenario.out)[0].inputs.live.id}`);
  const leader = Number(cluster.leader.slice(1));
  await kill(servers[leader].child);

  expect(config.num_replicas).toBe(3);
  expect(logOf(scenario.out)).not.toContain('RunFinished');
  await expectSound(live, scenario, witnesses[(leader + 1) % 3]);
  await expectAsEmbedded(scenario);
});
