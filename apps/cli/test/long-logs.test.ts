// Logs long enough for the second core and for many compressed blocks.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describeEvent } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { scratchFolder } from '#testing/scratch.ts';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { shuttles } from './cli.js';
import { sharedRide } from './shared-ride.js';

const original = join(mkdtempSync(join(tmpdir(), 'shuttles-')), 'run');
let log: Buffer, lines: string[];

beforeAll(() => {
  const settings = ['policy.name=fair', 'fleet.size=150', 'demand.commuters.count=3500'].flatMap((setting) => [
    '--set',
    setting,
  ]);
  expect(shuttles(['run', '--out', original, ...settings]).status).toBe(0);
  log = readFileSync(join(original, 'events.jsonl'));
  lines = log.toString().trimEnd().split('\n');
  expect(log.length).toBeGreaterThan(16e6);
});
afterAll(() => rmSync(join(original, '..'), { recursive: true }));

function copy(changedLog?: string) {
  const folder = scratchFolder();
  cpSync(original, folder, { recursive: true });
  if (changedLog !== undefined) writeFileSync(join(folder, 'events.jsonl'), changedLog);
  return folder;
}

describe('on two cores', () => {
  test('the log is chained as on one, and verifies', () => {
    let head = '';
    for (const line of lines)
      head = createHash('sha256')
        .update(`${head}${line.slice(0, -75)}}`)
        .digest('hex');
    expect(shuttles(['verify', original, '--head', head]).status).toBe(0);
  });

  test('replay tells of every event, in order', () => {
    expect(shuttles(['replay', original, '--json']).stdout === log.toString()).toBe(true);
    const run = openRun(original);
    const told = shuttles(['replay', original]).stdout.trimEnd().split('\n');
    expect(told.length).toBe(lines.length);
    expect(told.findIndex((line, at) => !line.endsWith(describeEvent(JSON.parse(lines[at]), run)))).toBe(-1);
  });

  test('a late fault is named by every reader, after all that lies before it', () => {
    const at = lines.length - 500;
    const folder = copy(lines.with(at, lines[at].replace(/"step":\d+/, '"step":"x"')).join('\n'));
    const replayed = shuttles(['replay', folder, '--json']);
    expect(replayed.stdout === `${lines.slice(0, at).join('\n')}\n`).toBe(true);
    for (const { status, stderr } of [replayed, shuttles(['replay', folder, '--seq', '5'])]) {
      expect([status, stderr]).toEqual([2, expect.stringContaining(`line ${at + 1}: "step" should be`)]);
    }
    expect(JSON.parse(shuttles(['verify', folder, '--json']).stdout).fault).toMatchObject({
      check: 'syntax',
      seq: at + 1,
    });
  });

  test('a late break in the chain is found', () => {
    const at = lines.length - 500;
    const folder = copy(lines.with(at, lines[at].replace(':', ': ')).join('\n'));
    expect(JSON.parse(shuttles(['verify', folder, '--json']).stdout).fault).toMatchObject({
      check: 'chain',
      seq: at + 1,
    });
  });
});

describe('a compressed run', () => {
  const answers = (folder) =>
    [
      ['replay', folder, '--seq', String(lines.length - 9000), '--json'],
      ['audit', folder, '--passenger', 'P1234'],
      ['verify', folder],
    ].map((command) => shuttles(command));

  test('is a gzip file, and gives the same answers through an index of a fifth of the log', () => {
    const folder = copy();
    const expected = answers(folder);
    expect(expected.map(({ status }) => status)).toEqual([0, 0, 0]);
    expect(statSync(join(folder, 'events.index')).size).toBeLessThan(log.length / 5);

    const [{ file, bytes, compressedBytes }] = JSON.parse(shuttles(['compress', folder, '--json']).stdout);
    expect(readdirSync(folder).filter((name) => name.startsWith('events'))).toEqual(['events.jsonl.gz']);
    expect([bytes, compressedBytes < bytes / 3]).toEqual([log.length, true]);
    expect(spawnSync('gzip', ['-dc', file], { maxBuffer: 1 << 30 }).stdout.equals(log)).toBe(true);
    expect(answers(folder)).toEqual(expected);
    expect(shuttles(['diff', original, folder]).stdout).toMatch(/^The runs are identical/);

    const packed = readFileSync(file);
    packed[packed.length >> 1] ^= 1;
    writeFileSync(file, packed);
    expect(shuttles(['summary', folder])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/block at byte \d+ is damaged/),
    });
  });

  function gzippedByHand(pack = (text) => gzipSync(text)) {
    const run = sharedRide();
    writeFileSync(`${run.file}.gz`, pack(run.text));
    rmSync(run.file);
    return run;
  }

  test.each([
    ['gzip', undefined],
    ['cat of two', (text) => Buffer.concat([gzipSync(text.slice(0, 999)), gzipSync(text.slice(999))])],
  ])('made by %s is read, sought in and made seekable', (_, pack) => {
    const { folder, file, text } = gzippedByHand(pack);
    expect(shuttles(['replay', folder, '--follow', '--json']).stdout).toBe(text);
    expect(shuttles(['audit', `${file}.gz`, '--passenger', 'B']).stdout).toMatch(/Fare +1.00/);
    expect(shuttles(['compress', folder]).status).toBe(0);
    expect(gunzipSync(readFileSync(`${file}.gz`)).toString()).toBe(text);
  });

  test.each([
    ['is cut short', (text) => gzipSync(text).subarray(0, 500), /cannot be decompressed/],
    ['would fill the disk', () => gzipSync(Buffer.alloc(100e6)), /grows more than 100 times/],
  ])('that %s is refused', (_, pack, problem) => {
    expect(shuttles(['summary', gzippedByHand(pack).folder])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(problem),
    });
  });

  test('is replaced only with --force, and then wholly', () => {
    const { folder } = gzippedByHand();
    const run = ['run', '--out', folder, '--set', 'demand.commuters.count=3'];
    expect(shuttles(run).stderr).toMatch(/a run is already there/);
    expect(shuttles([...run, '--force']).status).toBe(0);
    expect(readdirSync(folder).filter((name) => name.startsWith('events'))).toEqual(['events.jsonl']);
  });

  test('is never made of an unfinished log, or over another', () => {
    const { folder, file, text } = sharedRide();
    writeFileSync(`${file}.gz`, gzipSync('mine'));
    expect(shuttles(['compress', folder]).stderr).toMatch(/another log is already there/);
    writeFileSync(file, text.slice(0, -20));
    expect(shuttles(['compress', folder]).stderr).toMatch(/does not end with its closing event/);
    expect(readFileSync(file, 'utf8')).toBe(text.slice(0, -20));
  });
});
