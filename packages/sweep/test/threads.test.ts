import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { smallSweep } from './small-sweep.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const outdir = here(`../node_modules/.cache/threads-${process.pid}`);
let runSweep;

// A thread cannot load TypeScript, so these run a bundle of the source.
beforeAll(async () => {
  await build({
    entryPoints: { index: here('../src/index.ts'), 'sweep-thread': here('../src/jobs/sweep-thread.ts') },
    outdir,
    ...{ bundle: true, format: 'esm', platform: 'node', conditions: ['shuttles-source'] },
    banner: { js: "import { createRequire as forUrl } from 'node:module'; const require = forUrl(import.meta.url);" },
  });
  writeFileSync(`${outdir}/package.json`, '{ "type": "module" }');
  ({ runSweep } = await import(`${outdir}/index.js`));
});
afterAll(() => rmSync(outdir, { recursive: true }));

test('every file has the same bytes from one thread, three threads or another executor', async () => {
  const { sweep, path } = smallSweep(runSweep);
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
  const { sweep, path, write } = smallSweep(runSweep);
  const offer = `offer({ settings }) { if (settings.fleet.size === 2) ${statement}; return { refuse: 'no' }; }`;
  write('mine.mjs', `export default { name: 'mine', ${offer} };`);
  await expect(sweep({ executor: undefined, workers: 1, policyFile: path('mine.mjs') })).rejects.toThrow(
    new RegExp(`^the run with fleet.size=2 seed=1: .*${problem}.*2 of 4 runs are kept`, 's'),
  );
});
