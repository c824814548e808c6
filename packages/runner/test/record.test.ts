import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@shuttles/core';
import { openRun } from '@shuttles/replay/node';
import { simulate } from '@shuttles/sim';
import { expect, test } from 'vitest';
import { loadScenario, prepareRun, runScenario } from '../src/index.js';
import { recordRun } from '../src/record/record-run.js';
import { street } from './street.js';

const FILES = ['events.jsonl', 'network.json', 'passengers.csv', 'shuttles.csv', 'summary.json'];

async function prepared() {
  const { file, folder, out } = street('fleet: { size: 2 }');
  const run = await prepareRun(await loadScenario(file));
  return { file, folder, out, map: run.roadMap, steps: [...simulate(run)] };
}

test('a run is five files with no path in them, and its summary needs no folder', async () => {
  const { file, folder, out } = await prepared();
  const summary = await runScenario(file, { out });
  expect(readdirSync(out)).toEqual(FILES);
  expect(JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'))).toEqual(summary);
  expect(await runScenario(file)).toEqual(summary);
  const log = readFileSync(join(out, 'events.jsonl'), 'utf8');
  expect(log.endsWith(`"hash":"${summary.head}"}\n`)).toBe(true);
  for (const name of [folder, 'trips.csv', 'scenario.yaml']) expect(log).not.toContain(name);
});

test('a signal stops the run after a whole step', async () => {
  const { map, steps, out } = await prepared();
  const stopper = new AbortController();
  const recording = recordRun(map, steps, { out, signal: stopper.signal, onProgress: () => stopper.abort() });
  await expect(recording).rejects.toMatchObject({ name: 'AbortError' });
  expect(readdirSync(out)).toEqual(['events.jsonl', 'network.json']);
  expect(openRun(out).length).toBe(steps[0].length);
});

test('bad input found midway leaves no folder', async () => {
  const { map, steps, folder } = await prepared();
  function* failing() {
    yield steps[0];
    throw new InputError({ problem: 'bad row', remedy: 'Mend it.' });
  }
  await expect(recordRun(map, failing(), { out: join(folder, 'a', 'b') })).rejects.toThrow('bad row');
  expect(existsSync(join(folder, 'a'))).toBe(false);
});

test("force replaces a run's own files, and drops its index, seal and exports", async () => {
  const { file, out } = await prepared();
  const first = await runScenario(file, { out });
  expect(openRun(out).length).toBe(first.events);
  for (const name of ['notes.txt', 'seal.json', 'passengers.parquet', 'legs.geojson'])
    writeFileSync(join(out, name), '');
  await expect(runScenario(file, { out })).rejects.toThrow('add --force');
  await runScenario(file, { out, force: true, seed: 2 });
  expect(readdirSync(out)).toEqual([...FILES, 'notes.txt'].sort());
  expect(openRun(out).started.settings.seed).toBe(2);
});

test.each(FILES)("even force does not overwrite a %s that is no run's", async (name) => {
  const { file, out } = await prepared();
  mkdirSync(out);
  writeFileSync(join(out, name), 'mine');
  await expect(runScenario(file, { out, force: true })).rejects.toThrow('it is not part of a run');
  expect(readdirSync(out)).toEqual([name]);
  expect(readFileSync(join(out, name), 'utf8')).toBe('mine');
});

test('a file in place of the folder is bad input', async () => {
  const { file } = await prepared();
  await expect(runScenario(file, { out: file, force: true })).rejects.toThrow(InputError);
});
