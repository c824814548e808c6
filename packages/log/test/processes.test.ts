import { execFile, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { scratchFolder } from '#testing/scratch.ts';
import { buildSync } from 'esbuild';
import { right } from 'fp-ts/lib/Either.js';
import { expect, test, vi } from 'vitest';
import { fileEventLog, readLog } from '../src/node.js';
import { collect, stepAfter } from './sample-events.js';

const execute = promisify(execFile);

function childIn(folder: string) {
  const outfile = join(folder, 'child.mjs');
  const entryPoints = [fileURLToPath(new URL('child.ts', import.meta.url))];
  buildSync({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', conditions: ['shuttles-source'] });
  return outfile;
}

test('of three processes that append at each version, exactly one succeeds', async () => {
  const folder = scratchFolder();
  const [child, file, names] = [childIn(folder), join(folder, 'events.jsonl'), ['a', 'b', 'c']];
  const results = await Promise.all(names.map((name) => execute(process.execPath, [child, 'race', file, name])));

  const events = await collect(readLog(file));
  expect(events).toHaveLength(150);
  const recordedFor = (name: string) =>
    events.filter((event) => event.stream === `shuttle:${name}`).map(({ seq }) => seq);
  expect(results.map(({ stdout }) => JSON.parse(stdout))).toEqual(names.map(recordedFor));
  expect(readdirSync(folder).sort()).toEqual(['child.mjs', 'events.jsonl']);
});

test('the lock of a dead process is taken over', async () => {
  const file = join(scratchFolder(), 'events.jsonl');
  mkdirSync(`${file}.lock`);
  writeFileSync(join(`${file}.lock`, `${spawnSync(process.execPath, ['-e', '0']).pid}-x`), '');
  expect(await fileEventLog(file).append(0, stepAfter(0, 'a'))).toEqual(right(1));
});

test.skipIf(process.platform === 'win32')(
  'with no room left, whole steps stay readable and the error counts them',
  async () => {
    const folder = scratchFolder();
    const file = join(folder, 'events.jsonl');
    const limited = ['-c', 'ulimit -f 1500; exec "$@"', 'sh', process.execPath, childIn(folder), 'fill', file];
    const { stdout } = await execute('sh', limited);

    const onWarning = vi.fn();
    const { length } = await collect(readLog(file, { onWarning }));
    expect(length).toBeGreaterThan(1000);
    expect(length % 3).toBe(0);
    expect(onWarning).not.toHaveBeenCalled();
    expect(stdout).toContain(`${file}: the file has reached the size limit. The first ${length} events are recorded`);
  },
);
