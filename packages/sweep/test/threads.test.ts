import { readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { THREAD_ENTRY } from '../src/jobs/job.js';
import { smallSweep } from './small-sweep.js';

// A thread cannot load TypeScript, so these run a bundle of its source.
vi.mock('../src/jobs/job.js', async (original) => ({
  ...(await original<object>()),
  THREAD_ENTRY: new URL(`../node_modules/.cache/sweep-thread-${process.pid}.mjs`, import.meta.url),
}));

beforeAll(() =>
  build({
    entryPoints: [fileURLToPath(new URL('../src/jobs/sweep-thread.ts', import.meta.url))],
    outfile: fileURLToPath(THREAD_ENTRY),
    ...{ bundle: true, format: 'esm', platform: 'node', conditions: ['shuttles-source'] },
    banner: { js: "import { createRequire as forUrl } from 'node:module'; const require = forUrl(import.meta.url);" },
  }),
);
afterAll(() => rmSync(THREAD_ENTRY));

test('every file has the same bytes from one thread, three threads or another executor', async () => {
  const { sweep, path } = smallSweep();
  const written = [];
  for (const options of [{}, { executor: undefined, workers: 1 }, { executor: undefined, workers: 3 }]) {
    const { files } = await sweep({ ...options, seeds: 4, out: path(`out-${written.length}`) });
    written.push(Object.values(files).map((file) => readFileSync(file, 'utf8')));
  }
  expect(written.slice(1)).toEqual([written[0], written[0]]);
});

test.each([
  ["throw new Error('no seats')", 'line 1: no seats'],
  ['process.exit(3)', 'its thread ended with code 3'],
])('a policy that does %s stops the sweep, which names the run', async (statement, problem) => {
  const { sweep, path, write } = smallSweep();
  const offer = `offer({ settings }) { if (settings.fleet.size === 2) ${statement}; return { refuse: 'no' }; }`;
  write('mine.mjs', `export default { name: 'mine', ${offer} };`);
  await expect(sweep({ executor: undefined, workers: 1, policyFile: path('mine.mjs') })).rejects.toThrow(
    new RegExp(`^the run with fleet.size=2 seed=1: .*${problem}.*2 of 4 runs are kept`, 's'),
  );
});
