import fs, { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { InputError } from '@shuttles/core';
import fc from 'fast-check';
import { lastValueFrom, merge } from 'rxjs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { describeEvent, effectOf, historyOf, loadRun, poseAt } from '../../src/index.js';
import { streamFigures, streamPassenger, streamShuttle, type Run } from '../../src/index.js';
import { asText, busyCase, collect, record } from './recorded.js';

const byteDamage = fc
  .record({
    at: fc.double({ min: 0, max: 1, noNaN: true }),
    lose: fc.constantFrom(0, 1, 300, 1e9),
    add: fc.uint8Array(),
  })
  .map(({ at, lose, add }) => (bytes: Buffer) => {
    const start = Math.floor(at * bytes.length);
    return Buffer.concat([bytes.subarray(0, start), add, bytes.subarray(start + lose)]);
  });

const flippedBit = fc.nat().map((at) => (bytes: Buffer) => {
  const copy = Buffer.from(bytes);
  copy[(at * 7919) % copy.length] ^= 1;
  return copy;
});

/** Still JSON, and often still a sound event: one that cannot follow those before it. */
const wrongValue = fc
  .tuple(fc.nat(), fc.constantFrom('0', '3', '1e15', '1e308', '-1', 'null', '"p1"', '"2"', '"__proto__"', '[]', '{}'))
  .map(([at, value]) => (bytes: Buffer) => {
    const values = [...bytes.toString().matchAll(/(?<=[:[,])(\d+(\.\d+)?|"p?\d+"|null|\[\])(?=[,\]}])/g)];
    const { index, 0: old } = values[(at * 7919) % values.length];
    return Buffer.from(bytes.toString().slice(0, index) + value + bytes.toString().slice(index + old.length));
  });

async function resultOrInputError(work: () => unknown) {
  try {
    await work();
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
  }
}

async function useEverything(run: Run) {
  const streams = merge(streamFigures(run), streamShuttle(run, '1'), streamPassenger(run, 'p1'));
  await resultOrInputError(() => lastValueFrom(streams));
  await resultOrInputError(async () => (await collect(run.batches())).map((event) => describeEvent(event, run)));
  const state = run.stateAtTime(run.endTime / 2);
  for (const shuttle of state.shuttles.values()) poseAt(run.map(), shuttle, state.time);
  effectOf(run, run.length);
  historyOf(run, ['passengers', 'p1']);
}

test('no damaged log or map ends in anything but a result or an InputError', async () => {
  const { folder, log, map, open } = record(busyCase(8, { size: 2 }));
  const damage = fc.oneof(byteDamage, flippedBit, wrongValue, wrongValue);
  const survives = fc.asyncProperty(damage, fc.nat(5), async (harm, target) => {
    const files = target === 0 ? { log, map: harm(map) } : { log: harm(log), map };
    writeFileSync(join(folder, 'events.jsonl'), files.log);
    writeFileSync(join(folder, 'network.json'), files.map);
    await resultOrInputError(() => useEverything(open({ onWarning: () => {} })));
    await resultOrInputError(() => loadRun(files));
  });
  await fc.assert(survives, { numRuns: 250 });
});

test('a log cut mid-line replays up to the cut, with one warning, also from a saved index', async () => {
  const { file, log, open, events, states } = record(busyCase(20));
  writeFileSync(file, log.subarray(0, -10));
  for (let opening = 0; opening < 2; opening++) {
    const onWarning = vi.fn();
    const run = open({ onWarning });
    expect([run.length, run.finished]).toEqual([events.length - 1, false]);
    expect(run.stateAt(run.length)).toEqual(states.at(-2));
    expect(await collect(run.batches())).toHaveLength(events.length - 1);
    expect(onWarning.mock.calls).toEqual([
      [expect.stringContaining(`line ${events.length}: the log ends in the middle`)],
    ]);
  }
});

test('an impossible event is named by its line, and leaves no draft behind', () => {
  const { folder, file, log, open } = record(busyCase(5));
  writeFileSync(file, log.toString().replace('"shuttle":"2"', '"shuttle":"1"'));
  expect(() => open().stateAt(1)).toThrow('line 3: ShuttleAdded cannot happen: shuttle 1 is already in the fleet.');
  expect(readdirSync(folder).sort()).toEqual(['events.jsonl', 'network.json']);
});

test("another run's map is refused, and a reformatted one is not", () => {
  const { folder, open, map } = record(busyCase(5));
  const { id } = JSON.parse(map.toString()).nodes;
  writeFileSync(join(folder, 'network.json'), JSON.stringify(JSON.parse(map.toString()), null, 2));
  expect(open().nodeName(4)).toBe(id[4]);
  writeFileSync(join(folder, 'network.json'), record(busyCase(1, { nodes: 9 })).map);
  expect(() => open().nodeName(4)).toThrow('this is not the map that the log names');
});

test('node names of any text are read from the front of the map', () => {
  const { folder, open, map } = record(busyCase(1, { nodes: 4 }));
  const whole = JSON.parse(map.toString());
  const name = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom(',', '","', '],"x":[', '],', '007', ''));
  const { length } = whole.nodes.id;
  const readsBack = fc.property(fc.array(name, { minLength: length, maxLength: length }), (id) => {
    writeFileSync(join(folder, 'network.json'), JSON.stringify({ ...whole, nodes: { ...whole.nodes, id } }));
    const run = open();
    expect(id.map((_, node) => run.nodeName(node))).toEqual(id);
  });
  fc.assert(readsBack, { numRuns: 300 });
});

describe('the index is only a cache', () => {
  function indexed() {
    const recorded = record(busyCase(150));
    const answers = (run: Run) => [
      [run.length, 900, run.length >> 1].map((seq) => run.stateAt(seq)),
      run.find({ passenger: 'p3', shuttle: '1', types: ['FaresQuoted'] }),
    ];
    const expected = asText(answers(recorded.open()));
    const check = (run = recorded.open()) => expect(asText(answers(run))).toBe(expected);
    return { ...recorded, check, index: join(recorded.folder, 'events.index') };
  }

  test('a sound one is used as it is', () => {
    const { open, check } = indexed();
    const onProgress = vi.fn();
    check(open({ onProgress }));
    expect(onProgress).not.toHaveBeenCalled();
  });

  test('damage to it changes no answer', () => {
    const { index, check } = indexed();
    const sound = readFileSync(index);
    const survives = fc.property(fc.oneof(byteDamage, flippedBit, flippedBit), (harm) => {
      writeFileSync(index, harm(sound));
      check();
    });
    fc.assert(survives, { numRuns: 40 });
  });

  test('it may be deleted while in use', () => {
    const { index, open, check } = indexed();
    const run = open();
    expect(run.finished).toBe(true);
    rmSync(index);
    check(run);
  });

  test("another log's is replaced", () => {
    const { index, check } = indexed();
    const other = record(busyCase(5));
    expect(other.open().finished).toBe(true);
    copyFileSync(join(other.folder, 'events.index'), index);
    check();
    expect(statSync(index).size).toBeGreaterThan(statSync(join(other.folder, 'events.index')).size);
  });

  test('an edit that keeps the size and the hashes is seen', () => {
    const { file, log, open } = indexed();
    writeFileSync(file, log.toString().replaceAll(/(?<="type":"ShuttleAdded".*"seats":)12/g, '13'));
    const run = open();
    expect(run.stateAt(run.length).shuttles.get('1').seats).toBe(13);
  });

  test('a folder may stand in its place', () => {
    const { index, check } = indexed();
    rmSync(index);
    mkdirSync(index);
    check();
  });

  test('in a read-only folder it is kept in memory', () => {
    const { folder, index, check } = indexed();
    rmSync(index);
    // File modes do not hold back root, who runs the tests in a container.
    const { openSync } = fs;
    const refusing = vi.spyOn(fs, 'openSync').mockImplementation((path, flags) => {
      if (flags === 'wx') throw Object.assign(new Error('read-only file system'), { code: 'EROFS' });
      return openSync(path, flags);
    });
    syncBuiltinESMExports();
    onTestFinished(() => {
      refusing.mockRestore();
      syncBuiltinESMExports();
    });
    check();
    expect(readdirSync(folder).sort()).toEqual(['events.jsonl', 'network.json']);
  });
});
