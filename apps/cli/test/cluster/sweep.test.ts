import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kill, startNats } from '#testing/nats-server.ts';
import { clientAt } from '../../../../packages/cluster/test/witness.js';
import { scenarioWith } from './live-run.js';
import { start, startWorker, startWorkers } from './processes.js';

const tablesIn = (folder: string) => ['runs.csv', 'means.csv'].map((name) => readFileSync(join(folder, name), 'utf8'));

async function expectAsLocal(sweep, { folder, out }, args: string[]) {
  const { status, stderr } = await sweep.ended;
  expect(status, stderr).toBe(0);
  await start([...args, '--out', join(folder, 'local'), '--workers', '1']).ended;
  expect(tablesIn(out)).toEqual(tablesIn(join(folder, 'local')));
  return stderr;
}

test('workers give the table of a local sweep, and leave no stream behind', async (context) => {
  const { url } = await startNats(context);
  const scenario = scenarioWith(
    { demand: { file: 'trips.csv' }, fleet: { size: 2, start: ['5'] }, start: 10 },
    { 'trips.csv': 'id,time,origin,destination\nann,20,5,60\nbo,30,7,61\n007,40,5,nowhere\n' },
  );
  const args = [
    'sweep',
    scenario.file,
    '--vary',
    'policy.name=paper,fair',
    '--vary',
    'network.speedFactor=1,0.5',
    '--seeds',
    '3',
  ];
  await startWorkers(url, 2);

  await expectAsLocal(start([...args, '--out', scenario.out, '--nats', url]), scenario, args);
  expect(await (await clientAt(url)).ask('$JS.API.STREAM.NAMES')).toMatchObject({ total: 0 });
});

/** A worker with FREEZE set stops in the middle of its first job. */
const FREEZING_POLICY = `export default {
  name: 'freezing',
  look(_, passengers) {
    if (process.env.FREEZE) console.error('Freezing.'), process.kill(process.pid, 'SIGSTOP');
    return passengers.map(({ passenger }) => ({ passenger, refuse: 'busy' }));
  },
};`;

test("a killed worker's job is done again, and a result that comes twice is counted once", async (context) => {
  const { url } = await startNats(context);
  const scenario = scenarioWith({ policy: { file: 'policy.mjs' } }, { 'policy.mjs': FREEZING_POLICY });
  const policy = ['--policy', join(scenario.folder, 'policy.mjs')];
  const args = ['sweep', scenario.file, '--seeds', '4'];
  const { nats } = await clientAt(url);
  nats.subscribe('shuttles.sweep.*.result', {
    callback: (_, { subject, data, reply }) => void (reply && nats.publish(subject, data)),
  });
  const victim = await startWorker(url, policy, { FREEZE: '1' });
  const sweep = start([...args, '--out', scenario.out, '--nats', url, '--lease', '1', '--wait', '90']);

  await victim.says(/Freezing/);
  await kill(victim.child);
  await startWorker(url, policy);

  const progress = await expectAsLocal(sweep, scenario, args);
  expect(progress.match(/^\d of 4: /gm)).toEqual(['1 of 4: ', '2 of 4: ', '3 of 4: ', '4 of 4: ']);
});

test("a job's fault ends the sweep with the job's name, and no worker ends it with a remedy", async (context) => {
  const { url } = await startNats(context);
  const { folder, file, out } = scenarioWith({ policy: { file: 'policy.mjs' } });
  const policy = join(folder, 'policy.mjs');
  writeFileSync(policy, 'export default { name: "mine", offer() { throw new Error("no offers today"); } };');
  const sweep = (...flags: string[]) => start(['sweep', file, '--out', out, '--nats', url, ...flags]).ended;

  expect(await sweep('--wait', '1')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no worker was ready.*\n.*shuttles worker/),
  });
  await startWorker(url, ['--policy', policy]);
  expect(await sweep()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/the run with seed=1: .*no offers today/),
  });
});

const KILLING_POLICY = `export default {
  name: 'killing',
  look({ settings }, passengers) {
    if (settings.seed === 2) process.kill(process.pid, 'SIGKILL');
    return passengers.map(({ passenger }) => ({ passenger, refuse: 'busy' }));
  },
};`;

test('a job that kills its worker is given up after three tries, and the others finish', async (context) => {
  const { url } = await startNats(context);
  const scenario = scenarioWith({ policy: { file: 'policy.mjs' } }, { 'policy.mjs': KILLING_POLICY });
  const flags = ['--seeds', '3', '--out', scenario.out, '--nats', url, '--lease', '1', '--wait', '90'];
  const sweep = start(['sweep', scenario.file, ...flags]);

  let deaths = 0;
  for (;;) {
    const worker = await startWorker(url, ['--policy', join(scenario.folder, 'policy.mjs')]);
    if (await Promise.race([sweep.ended.then(() => true), worker.ended.then(() => false)])) break;
    expect(++deaths).toBeLessThanOrEqual(3);
  }

  expect(deaths).toBe(3);
  expect(await sweep.ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/the run with seed=2: it was given up after 3 tries.*2 of 3 runs are kept/s),
  });
  expect(tablesIn(scenario.out)[0].match(/^\d+/gm)).toEqual(['1', '3']);
});

test('what a killed sweep left is listed and removed', async (context) => {
  const { url } = await startNats(context);
  const { file, out } = scenarioWith({});
  const { ask } = await clientAt(url);
  await ask('$JS.API.STREAM.CREATE.SHUTTLES_FANS', { name: 'SHUTTLES_FANS', subjects: ['fans'] });
  const streams = (...flags: string[]) => start(['streams', '--nats', url, ...flags]).ended;
  const worker = await startWorker(url);
  const sweep = start(['sweep', file, '--seeds', '500', '--out', out, '--nats', url, '--wait', '90']);
  const [, id] = await worker.says(/Joined sweep (\w+)/);
  const names = [`SHUTTLES_${id}`, `SHUTTLES_${id}_JOBS`];
  worker.child.kill('SIGSTOP');

  expect(await streams('--remove', ...names)).toMatchObject({ status: 2, stderr: expect.stringMatching(/is in use/) });
  await kill(sweep.child);
  const [listed, foreign] = await Promise.all([streams(), streams('--remove', names[0], 'SHUTTLES_FANS')]);
  expect(listed.stdout).toMatch(new RegExp(`${names[0]} +inputs of a sweep +left`));
  expect(listed.stdout).not.toContain('FANS');
  expect(foreign).toMatchObject({ status: 2, stderr: expect.stringMatching(/no such stream/) });
  expect(JSON.parse((await streams('--json', '--remove', ...names)).stdout)).toHaveLength(2);
  expect(await ask('$JS.API.STREAM.NAMES')).toMatchObject({ streams: ['SHUTTLES_FANS'] });
});
