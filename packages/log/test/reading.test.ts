import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seconds } from '@shuttles/core';
import { nextStep } from '@shuttles/core/internal';
import { scratchFolder } from '#testing/scratch.ts';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { readEvents } from '../src/events.js';
import { continueLog, createLog } from '../src/file/writer.js';
import { readLog } from '../src/node.js';
import { collect, stepAfter } from './sample-events.js';

const events = stepAfter(0, 'a', 'é🚐', 'c').map((event) => ({ ...event, hash: '0'.repeat(64) }));
const lines = events.map((event) => JSON.stringify(event));
const text = `${lines.join('\n')}\n`;
const read = (content: string, onWarning?: () => void) =>
  collect(readEvents([Buffer.from(content)], { file: 'log', onWarning }));

test('however the bytes are cut into chunks, the events are the same', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.nat(text.length)), async (cuts) => {
      const ends = [0, ...cuts.sort((a, b) => a - b), Infinity];
      const chunks = ends.slice(1).map((end, index) => Buffer.from(text).subarray(ends[index], end));
      expect(await collect(readEvents(chunks, { file: 'log' }))).toEqual(events);
    }),
  ));

test.each([
  ['Windows line endings', text.replaceAll('\n', '\r\n')],
  ['a byte-order mark', `\uFEFF${text}`],
  ['no last line ending', text.trimEnd()],
])('a log with %s reads the same', async (_, content) => {
  const onWarning = vi.fn();
  expect(await read(content, onWarning)).toEqual(events);
  expect(onWarning).not.toHaveBeenCalled();
});

test('a log cut mid-line is read up to the cut, with one warning', async () => {
  const onWarning = vi.fn();
  expect(await read(text.slice(0, -9), onWarning)).toEqual(events.slice(0, 2));
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('log, line 3: the log ends in the middle')]]);
});

test.each([
  ['{"seq":2,', 'the line is not JSON'],
  ['', 'the line is empty'],
  ['null', 'this is not an event'],
  [lines[1].replace('ShuttleAdded', 'ShuttleFlew'), '"ShuttleFlew" is not a type of event'],
  [lines[1].replace('"seats":4', '"seats":0'), '"seats" should be a whole number, 1 or more but is 0'],
  [lines[2], 'event 2 should be here, but this is event 3'],
  [`{"type":${'['.repeat(200_000)}${']'.repeat(200_000)}}`, 'the line is nested too deeply'],
  ['x'.repeat(17 << 20), 'the line is longer than the limit of 16 MB'],
])('bad line %# is named, after the events before it', async (line, problem) => {
  const batches = readEvents([Buffer.from(`${lines[0]}\n${line}\n`)], { file: 'log' });
  expect((await batches.next()).value).toEqual([events[0]]);
  await expect(batches.next()).rejects.toMatchObject({
    name: 'InputError',
    fault: { file: 'log', place: 'line 2', problem: `${problem}.` },
  });
});

test('a newer format is refused by name, whatever else it has changed', async () => {
  await expect(read('{"format":7,"kind":"start"}\n')).rejects.toThrow(
    'log, line 1: the run is in format 7, and this release reads up to format 2.\nOpen it with a newer release',
  );
});

test('a missing file and a folder are bad input', async () => {
  const folder = scratchFolder();
  await expect(collect(readLog(join(folder, 'none')))).rejects.toThrow('there is no such file');
  await expect(collect(readLog(folder))).rejects.toMatchObject({ name: 'InputError' });
});

describe('following', () => {
  async function followed(signal?: AbortSignal) {
    const file = join(scratchFolder(), 'events.jsonl');
    const writer = createLog(file);
    writer.append(stepAfter(0, 'a'));
    writer.close();
    appendFileSync(file, '{"seq":2,"st');
    const batches = readLog(file, { follow: true, signal });
    expect((await batches.next()).value).toHaveLength(1);
    return { file, rest: collect(batches) };
  }

  test("outlasts a writer's crash and restart, and ends with the run", async () => {
    const { file, rest } = await followed();
    const writer = continueLog(file);
    writer.append(stepAfter(1, 'b'));
    writer.append(nextStep({ seq: 2, step: 2 }, seconds(0), [{ type: 'RunFinished', events: 3 }]));
    writer.close();
    expect((await rest).map(({ type }) => type)).toEqual(['ShuttleAdded', 'RunFinished']);
  });

  test('ends on a signal', async () => {
    const leaving = new AbortController();
    const { rest } = await followed(leaving.signal);
    leaving.abort();
    expect(await rest).toEqual([]);
  });

  test.each([
    ['removed or replaced', (file: string) => rmSync(file)],
    ['cut short', (file: string) => writeFileSync(file, '')],
  ])('fails when the file is %s', async (message, harm) => {
    const { file, rest } = await followed();
    harm(file);
    await expect(rest).rejects.toThrow(message);
  });
});
