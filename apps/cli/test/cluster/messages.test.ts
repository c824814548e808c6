import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { freePorts, kill, startNats } from '#testing/nats-server.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { start, startWorker } from './processes.js';

const SMALL = ['--set', 'demand.commuters.count=5', '--set', 'fleet.size=2', '--speed', '1e6'];
const newRun = () => join(scratchFolder(), 'run');

function policyFile(body: string) {
  const file = join(scratchFolder(), 'policy.mjs');
  writeFileSync(file, `export default { name: 'mine', offer() { ${body} } };`);
  return file;
}

test('there is no default server', async () => {
  for (const args of [['worker'], ['live', '--out', newRun()]])
    expect(await start(args).ended).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("'--nats <url>' not specified"),
    });
});

test('an unreachable server is named without its password, and nothing is written', async () => {
  const out = newRun();
  for (const args of [['worker'], ['live', '--out', out, ...SMALL]]) {
    const [port] = await freePorts(1);
    expect(await start([...args, '--nats', `nats://ann:hunter2@127.0.0.1:${port}`]).ended).toEqual({
      status: 1,
      stdout: '',
      stderr:
        `error: cannot connect to NATS at 127.0.0.1:${port}: connection refused.\n` +
        'Check the address, or start a server with: nats-server -js\n',
    });
  }
  expect(existsSync(out)).toBe(false);
});

test('a server that takes the connection and says nothing is not waited on for ever', async () => {
  const mute = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void mute.close());
  await once(mute, 'listening');
  const { ended } = start(['worker', '--wait', '1'], { NATS_URL: `127.0.0.1:${mute.address().port}` });
  expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining('it does not answer') });
});

test('a password reaches neither the run nor the terminal, and a stopped worker exits 0', async (context) => {
  const { port } = await startNats(context, ['-js', '-sd', scratchFolder(), '--user', 'ann', '--pass', 'hunter2']);
  const [url, out] = [`nats://ann:hunter2@127.0.0.1:${port}`, newRun()];
  const worker = await startWorker(url);
  const live = await start(['live', '--out', out, '--json', ...SMALL], { NATS_URL: url }).ended;
  worker.child.kill('SIGTERM');

  expect(JSON.parse(live.stdout)).toMatchObject({ passengers: 5, pace: { eventsPerSecond: expect.any(Number) } });
  expect(await worker.ended).toMatchObject({ status: 0 });
  const files = readdirSync(out).map((name) => readFileSync(join(out, name), 'utf8'));
  expect([...files, live.stdout, live.stderr, worker.output.stderr].join()).not.toMatch(/hunter2/);
  expect(files.join()).not.toContain('127.0.0.1');
});

test("a worker needs the run's very policy file, and a policy's fault stops the run but not the worker", async (context) => {
  const { url } = await startNats(context);
  const policy = policyFile('throw new Error("no offers today");');
  const other = await startWorker(url, ['--policy', policyFile('return null;')]);
  const live = start(['live', '--nats', url, '--out', newRun(), '--policy', policy, '--wait', '90', ...SMALL]);
  await live.says(new RegExp(`${other.id} cannot take part: it lacks policy "mine". Start it with --policy`));

  const worker = await startWorker(url, ['--policy', policy]);
  expect(await live.ended).toMatchObject({ status: 1, stderr: expect.stringContaining('line 1: no offers today') });
  expect(worker.child.exitCode).toBeNull();
});

test('a run whose last worker dies says so, and how to carry on', async (context) => {
  const { url } = await startNats(context);
  const worker = await startWorker(url);
  const live = start(['live', '--nats', url, '--out', newRun(), '--lease', '1', '--wait', '3', ...SMALL.slice(0, 4)]);
  await live.says(/starts at/);
  await kill(worker.child);
  expect(await live.ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no worker was ready.*\n.*\n.*carries on/),
  });
});
