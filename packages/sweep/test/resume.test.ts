import { mkdirSync, readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import type { Executor } from '../src/index.js';
import { smallSweep, throughJson, TRIPS } from './small-sweep.js';

const read = (file: string) => readFileSync(file, 'utf8');

const failingAfter =
  (count: number): Executor =>
  async (jobs, options) => {
    await throughJson(jobs.slice(0, count), options);
    throw new Error('the power failed.');
  };

test('a sweep goes on where it stopped, and gives the same table', async () => {
  const { sweep, path } = smallSweep();
  await expect(sweep({ executor: failingAfter(3) })).rejects.toThrow('the power failed.\n3 of 4 runs are kept in');
  const executor = vi.fn(throughJson);
  const resumed = await sweep({ executor });
  expect([resumed.resumed, executor.mock.calls[0]?.[0].map(({ label }) => label)]).toEqual([
    3,
    ['fleet.size=2 seed=2'],
  ]);
  expect(read(resumed.files.table)).toBe(read((await sweep({ out: path('fresh') })).files.table));
});

test('a journal that is cut anywhere loses only the cut result', async () => {
  const { sweep, path, write } = smallSweep();
  const table = read((await sweep()).files.table);
  const journal = read(path('out/sweep.jsonl'));
  for (const [length, kept] of [
    [0, 0],
    [5, 0],
    [journal.length - 50, 3],
    [journal.length - 1, 3],
  ]) {
    write('out/sweep.jsonl', journal.slice(0, length));
    const { resumed, files } = await sweep();
    expect([resumed, read(files.table), (await sweep()).resumed]).toEqual([kept, table, 4]);
  }
});

test('a damaged result is worked out again', async () => {
  const { sweep, path, write } = smallSweep();
  const table = read((await sweep()).files.table);
  write('out/sweep.jsonl', read(path('out/sweep.jsonl')).replace('"passengers":2', '"passengers":3'));
  const onWarning = vi.fn();
  expect(read((await sweep({ onWarning })).files.table)).toBe(table);
  expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('damaged lines (1)'));
});

test('more seeds and values add to the results that are there', async () => {
  const { sweep } = smallSweep();
  await sweep();
  expect((await sweep({ vary: ['fleet.size=3,2,1'], seeds: 3 })).resumed).toBe(4);
});

const policy = (reason: string) => `export default { name: 'mine', offer: () => ({ refuse: '${reason}' }) };`;

test.each([
  ['trips.csv', (text: string) => text.replace('Ben,30', 'Ben,31')],
  ['edges.csv', (text: string) => text.replace('500,50', '500,51')],
  ['street.yaml', (text: string) => `${text}tariff: { costPerKm: 2 }\n`],
  ['mine.mjs', () => policy('never')],
])('a changed %s is noticed, and only --force discards the results', async (name, edit) => {
  const { sweep, path, write } = smallSweep();
  write('mine.mjs', policy('no'));
  const policyFile = path('mine.mjs');
  const { files } = await sweep({ policyFile });
  const table = read(files.table);
  write(name, edit(read(path(name))));
  await expect(sweep({ policyFile })).rejects.toThrow('4 of the 4 results there are not of this sweep');
  expect(read(files.table)).toBe(table);
  expect((await sweep({ policyFile, force: true })).resumed).toBe(0);
  expect(read(files.table)).not.toBe(table);
});

test('a file that is only saved differently is no change', async () => {
  const { sweep, write } = smallSweep();
  await sweep();
  write('trips.csv', `\uFEFF${TRIPS.replaceAll(',', ';').replaceAll('\n', '\r\n')}`);
  expect((await sweep()).resumed).toBe(4);
});

test('a file that changes during the sweep stops it', async () => {
  const { sweep, write } = smallSweep();
  const onProgress = ({ done }: { done: number }) => done === 1 && write('trips.csv', `${TRIPS}Cy,60,a,b\n`);
  await expect(sweep({ onProgress })).rejects.toThrow(/not what it was when the sweep began.*1 of 4 runs/s);
});

test("another release's results are not used", async () => {
  const { sweep } = smallSweep();
  await sweep({ release: '1.0.0' });
  await expect(sweep({ release: '1.1.0' })).rejects.toThrow('from another release');
});

test.each(['runs.csv', 'report.html', 'sweep.jsonl'])("somebody's own %s is never overwritten", async (name) => {
  const { sweep, path, write } = smallSweep();
  mkdirSync(path('out'));
  write(`out/${name}`, 'mine');
  await expect(sweep({ force: true })).rejects.toThrow('it is not part of a sweep');
  expect(read(path('out', name))).toBe('mine');
});

test.each([
  [/size=2 seed=1/, 3],
  [/size=2/, 2],
  [/size/, 0],
])('with the runs %s given up, the tables hold the other %i and the sweep goes on later', async (doomed, others) => {
  const { sweep, path } = smallSweep();
  const executor: Executor = (jobs, options) => {
    for (const job of jobs) if (doomed.test(job.label)) options.onGiveUp?.(job, 'it is too large.');
    return throughJson(
      jobs.filter(({ label }) => !doomed.test(label)),
      options,
    );
  };
  await expect(sweep({ executor })).rejects.toThrow(
    new RegExp(`the run with fleet.size=2 seed=1: it is too large.*hold the other runs.*${others} of 4 runs`, 's'),
  );
  expect(readFileSync(path('out', 'runs.csv'), 'utf8').trim().split('\n')).toHaveLength(1 + others);
  expect(await sweep()).toMatchObject({ resumed: others });
});
