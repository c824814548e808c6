import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '#testing/scratch.ts';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectedHash } from '../src/chain.js';
import { jsonOfPacked, Packer } from '../src/file/packed-json.js';
import { sha256 } from '../src/file/second-core.js';
import { continueLog, createLog } from '../src/file/writer.js';
import { readLog } from '../src/node.js';
import { collect, stepAfter, withoutHashes } from './sample-events.js';

const steps = [stepAfter(0, 'a'), stepAfter(1, 'é🚐', 'c'), stepAfter(3, 'd', 'e')];

function written(batches = steps) {
  const file = join(scratchFolder(), 'events.jsonl');
  const writer = createLog(file);
  for (const step of batches) writer.append(step);
  writer.close();
  return { file, writer, text: readFileSync(file, 'utf8') };
}

test('a line is the event, then the hash of the previous hash and the event', () => {
  const { text, writer } = written();
  let head = '';
  const lines = steps.flat().map((event) => {
    head = createHash('sha256')
      .update(head + JSON.stringify(event))
      .digest('hex');
    return `${JSON.stringify({ ...event, hash: head })}\n`;
  });
  expect(text).toBe(lines.join(''));
  expect([writer.head, writer.seq]).toEqual([head, 5]);
});

test('a line is checked from its own text', () => {
  const [first, second] = written().text.split('\n');
  const previous = JSON.parse(first).hash;
  expect(expectedHash(second, previous, sha256)).toBe(JSON.parse(second).hash);
  expect(expectedHash(second.replace('"seats":4', '"seats":5'), previous, sha256)).not.toBe(JSON.parse(second).hash);
  expect(expectedHash('{"seq":1}', '', sha256)).toBeUndefined();
});

test('events read from a log are written again as the same bytes', async () => {
  const { file, text } = written();
  expect(written([await collect(readLog(file))]).text).toBe(text);
});

test('a step larger than the buffer is written whole', async () => {
  const step = stepAfter(0, 'a', 'é'.repeat(900_000), 'b');
  const { file } = written([step]);
  expect(withoutHashes(await collect(readLog(file)))).toEqual(step);
});

describe('packing for the second core', () => {
  function texts(values) {
    const packer = new Packer();
    const packed = values.map((value) => packer.add(value) || (packer.addJson(JSON.stringify(value)), false));
    return { packed, json: jsonOfPacked(packer.take()) };
  }

  test('gives the JSON of any value', () => {
    const anything = fc.anything({
      withDate: true,
      withBoxedValues: true,
      withSparseArray: true,
      stringUnit: 'binary',
    });
    fc.assert(
      fc.property(fc.array(fc.oneof(fc.jsonValue(), fc.record({ anything }))), (values) => {
        expect(texts(values).json).toEqual(values.map((value) => JSON.stringify(value)));
      }),
    );
  });

  test('takes events, and leaves what does not fit', () => {
    const values = [steps[1][0], { edges: new Array(70_000).fill(1) }, steps[2][0]];
    expect(texts(values)).toEqual({ packed: [true, false, true], json: values.map((value) => JSON.stringify(value)) });
  });
});

test('an existing log is never overwritten', () => {
  const { file, text } = written();
  expect(() => createLog(file)).toThrow(`${file}: a log is already there.`);
  expect(readFileSync(file, 'utf8')).toBe(text);
});

test('a step with a gap in it is refused whole, and so is any after closing', () => {
  const { file, text } = written();
  const writer = continueLog(file);
  expect(() => writer.append([...stepAfter(5, 'f'), ...stepAfter(7, 'g')])).toThrow(
    'event 7 must come next, not event 8',
  );
  writer.close();
  writer.close();
  expect(() => writer.append(stepAfter(5, 'f'))).toThrow('is closed');
  expect(readFileSync(file, 'utf8')).toBe(text);
});

describe('continuing a log', () => {
  test('cut at any byte, it goes on to the same bytes', () => {
    const { file, text } = written();
    const bytes = Buffer.from(text);
    for (let length = 0; length <= bytes.length; length++) {
      writeFileSync(file, bytes.subarray(0, length));
      const writer = continueLog(file);
      writer.append(steps.flat().slice(writer.seq));
      writer.close();
      expect(readFileSync(file, 'utf8')).toBe(text);
    }
  });

  test.each([
    ['a torn line takes its step with it', 20, 3],
    ['a line that lacks only its ending is kept', 1, 5],
  ])('%s', (_, lost, seq) => {
    const { file, text } = written();
    writeFileSync(file, text.slice(0, -lost));
    const writer = continueLog(file);
    writer.close();
    expect(writer.seq).toBe(seq);
    expect(readFileSync(file, 'utf8').split('\n')).toEqual([...text.split('\n').slice(0, seq), '']);
  });

  test('a file that is no log is refused and left alone', () => {
    const { file } = written();
    writeFileSync(file, 'id,time\n1,2\n3,');
    expect(() => continueLog(file)).toThrow('last line: the line is not JSON');
    expect(readFileSync(file, 'utf8')).toBe('id,time\n1,2\n3,');
  });
});
