import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '#testing/scratch.ts';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { CLI, shuttles } from './cli.js';

const SOLO = fileURLToPath(new URL('fixtures/cases/solo/scenario.yaml', import.meta.url));
const FILES = ['events.jsonl', 'network.json', 'passengers.csv', 'shuttles.csv', 'summary.json'];
const QUICK = ['run', SOLO, '--out', 'run'];
const LONG = [...QUICK, '--set', 'demand.commuters.count=2000'];

/** It sleeps over every hail, so the run lasts for minutes and needs no processor. */
const SLEEPY = `export default { name: 'sleepy', offer() {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  return { refuse: 'asleep' };
} };`;

function start(cwd: string, args: string[]) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  const ended = Promise.all([once(child, 'exit'), text(child.stderr)]).then(([[status], stderr]) => ({
    status,
    stderr,
  }));
  return { child, ended };
}

async function recordingSlowly(cwd: string, folder = 'run', ...flags: string[]) {
  writeFileSync(join(cwd, 'sleepy.mjs'), SLEEPY);
  const running = start(cwd, [...LONG, '--policy', 'sleepy.mjs', ...flags]);
  const underWay = () => expect(statSync(join(cwd, folder, 'events.jsonl')).size).toBeGreaterThan(2000);
  await vi.waitFor(underWay, { timeout: 100_000 });
  return running;
}

const contentOf = (cwd: string) => FILES.map((name) => readFileSync(join(cwd, 'run', name), 'utf8'));

function expectReadable(cwd: string, folder: string) {
  const { status, stdout } = shuttles(['summary', folder, '--json'], { cwd });
  expect(status).toBe(0);
  const { finished, events } = JSON.parse(stdout);
  expect([finished, events > 1]).toEqual([false, true]);
  return events;
}

describe.skipIf(process.platform === 'win32')('faults of the machine', () => {
  test.each(['SIGINT', 'SIGTERM'] as const)('%s keeps what was recorded, and says so', async (signal) => {
    const cwd = scratchFolder();
    const { child, ended } = await recordingSlowly(cwd);
    child.kill(signal);
    const { status, stderr } = await ended;
    expect(status).toBe(1);
    expect(stderr).toContain(`interrupted by ${signal}.\nrun holds the ${expectReadable(cwd, 'run')} events recorded`);
    expect(readdirSync(join(cwd, 'run'))).toEqual(['events.jsonl', 'network.json']);
  });

  test('a second run is kept out of the folder, until the first is killed', async () => {
    const cwd = scratchFolder();
    const { child, ended } = await recordingSlowly(cwd);
    const second = shuttles([...QUICK, '--force'], { cwd });
    expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining('another process is recording') });
    child.kill('SIGKILL');
    await ended;
    expectReadable(cwd, 'run');
    expect(shuttles(QUICK, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('add --force') });
    expect(shuttles([...QUICK, '--force'], { cwd }).status).toBe(0);
    expect(readdirSync(join(cwd, 'run'))).toEqual(FILES);
  });

  test('of runs that start together into one folder, exactly one is recorded', async () => {
    const cwd = scratchFolder();
    const results = await Promise.all([1, 2, 3].map(() => start(cwd, QUICK).ended));
    expect(results.map(({ status }) => status).sort()).toEqual([0, 2, 2]);
    expect(shuttles(['verify', 'run'], { cwd }).status).toBe(0);
  });

  test('kill -9 during --force leaves the earlier run whole', async () => {
    const cwd = scratchFolder();
    shuttles(QUICK, { cwd });
    const earlier = contentOf(cwd);
    const { child, ended } = await recordingSlowly(cwd, 'run/replacement.partial', '--force');
    child.kill('SIGKILL');
    await ended;
    expect(contentOf(cwd)).toEqual(earlier);
    expectReadable(cwd, 'run/replacement.partial');
    expect(shuttles([...QUICK, '--force'], { cwd }).status).toBe(0);
    expect(readdirSync(join(cwd, 'run'))).toEqual(FILES);
  });

  test('running out of room leaves the earlier run whole, and the new one readable', () => {
    const cwd = scratchFolder();
    shuttles(QUICK, { cwd });
    const earlier = contentOf(cwd);
    const limited = ['-c', 'ulimit -f 600; exec "$@"', 'sh', process.execPath, CLI, ...LONG, '--force'];
    const { status, stderr } = spawnSync('sh', limited, { cwd, encoding: 'utf8' });
    expect(status).toBe(1);
    expect(stderr).toContain('the file has reached the size limit');
    expect(stderr).toContain('The earlier run in run is unchanged.');
    expect(contentOf(cwd)).toEqual(earlier);
    expectReadable(cwd, 'run/replacement.partial');
  });

  test('a closed pipe does not harm the run', async () => {
    const cwd = scratchFolder();
    const { child, ended } = start(cwd, QUICK);
    child.stdout.destroy();
    expect(await ended).toEqual({ status: 0, stderr: '' });
    expect(readdirSync(join(cwd, 'run'))).toEqual(FILES);
  });
});
