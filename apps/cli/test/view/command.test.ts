import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { shuttles } from '../cli.js';
import { served, closeShared } from './open-page.js';
import { sharedRun, smallRun } from './small-run.js';

afterAll(closeShared);

/** Unlike fetch, it sends the path and the Host header as they are given. */
const ask = (url: string, options = {}) =>
  new Promise<{ status?: number; body: string }>((resolve, reject) => {
    request(url, options, async (response) => resolve({ status: response.statusCode, body: await text(response) }))
      .on('error', reject)
      .end();
  });

test('the server gives out the viewer and the two files of the run, and nothing else', async () => {
  const { folder, log, map } = smallRun();
  const url = await served(folder);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect((await ask(url)).body).toContain("default-src 'none'");
  expect(await ask(`${url}events.jsonl`)).toEqual({ status: 200, body: readFileSync(log, 'utf8') });
  expect(await ask(`${url}network.json`)).toEqual({ status: 200, body: readFileSync(map, 'utf8') });
  for (const path of [
    '/summary.json',
    '/../trips.csv',
    '/%2e%2e/trips.csv',
    '/events.jsonl/../passengers.csv',
    '//',
    '/%',
  ]) {
    expect(await ask(url, { path })).toEqual({ status: 404, body: 'There is nothing here.\n' });
  }
  expect(await ask(url, { method: 'PUT' })).toMatchObject({ status: 405 });
});

test('the server answers only to the names of loopback', async () => {
  const url = await served(sharedRun());
  const statusFor = async (host: string) => (await ask(`${url}events.jsonl`, { headers: { host } })).status;
  expect(await statusFor('localhost:9000')).toBe(200);
  expect(await statusFor('other.test')).toBe(403);
  expect(await statusFor('127.0.0.1.other.test')).toBe(403);
});

test('the server outlives the run', async () => {
  const { folder, map } = smallRun();
  const url = await served(folder);
  rmSync(map);
  expect(await ask(`${url}network.json`)).toMatchObject({ status: 500 });
  expect(await ask(`${url}events.jsonl`)).toMatchObject({ status: 200 });
});

test('a busy port is refused with a remedy', async () => {
  const { folder } = smallRun();
  const { port } = new URL(await served(folder));
  expect(shuttles(['view', folder, '--port', port])).toMatchObject({
    status: 2,
    stderr: `error: --port ${port}: another program is using this port.\nChoose another, or let --port 0 pick a free one.\n`,
  });
});

test('--export replaces a file only with --force, and always writes the same bytes', () => {
  const { scratch, folder } = smallRun();
  const [file, again] = [join(scratch, 'run.html'), join(scratch, 'new', 'again.html')];
  writeFileSync(file, 'mine');
  expect(shuttles(['view', folder, '--export', file])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--force'),
  });
  expect(readFileSync(file, 'utf8')).toBe('mine');

  const { stdout } = shuttles(['view', folder, '--export', file, '--force', '--json']);
  expect(JSON.parse(stdout)).toEqual({ file, bytes: readFileSync(file).length });
  shuttles(['view', folder, '--export', again]);
  expect(readFileSync(again).equals(readFileSync(file))).toBe(true);
  expect(readFileSync(file, 'utf8')).toContain("connect-src 'none'");
  expect(readFileSync(file, 'utf8')).not.toContain(scratch);
});

test('wrong usage exits 2 and writes nothing', () => {
  const { scratch, folder, log, map } = smallRun();
  const before = readdirSync(scratch);
  const page = join(scratch, 'run.html');
  const refused = (args: string[], problem: string) =>
    expect(shuttles(['view', ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(problem) });
  refused([scratch], 'this is not a run');
  refused([folder, '--port', '70000'], 'from 1 to 65535');
  refused([folder, '--export', page, '--follow'], 'cannot be used with');
  refused([folder, '--export', log, '--force'], 'ends in .html');
  refused([folder, '--export', join(log, 'run.html')], 'it cannot be written');
  refused([folder, '--export', page, '--passenger', 'Z'], 'there is no passenger "Z".\nIds are exact text, such as');
  rmSync(map);
  refused([folder, '--export', page], 'network.json: there is no such file');
  expect(readdirSync(scratch)).toEqual(before);
});
