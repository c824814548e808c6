import { truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { limits } from '../../src/files/limits.js';
import { readBytes, streamBytes } from '../../src/files/read-file.js';
import { demandOf, fileWith, refusalOf, workbook } from './samples.js';

async function drain(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

const readers = [
  ['whole', readBytes],
  ['streamed', (path, maxBytes) => drain(streamBytes(path, maxBytes))],
];

test.each(readers)('a %s file is gunzipped by content, up to the limit', async (_, read) => {
  const path = fileWith(gzipSync(Buffer.alloc(2_000_000, 'a')));
  expect((await read(path, 2_000_000)).length).toBe(2_000_000);
  expect(await refusalOf(read(path, 1_000_000))).toContain('limit of 1 MB once decompressed');
});

test.each(readers)('a %s file that cannot be read says why', async (_, read) => {
  const path = fileWith(gzipSync('some text').subarray(0, 15));
  expect(await refusalOf(read(path))).toContain('damaged or cut short');
  expect(await refusalOf(read(`${path}.missing`))).toContain('no such file');
  expect(await refusalOf(read(dirname(path)))).toContain('a folder, not a file');
});

test('a huge file is refused by its size', async () => {
  const path = fileWith('');
  truncateSync(path, limits.fileBytes + 1);
  expect(await refusalOf(readBytes(path))).toContain('larger than the limit of 500 MB');
});

test.each([
  [
    'a long line',
    `time,origin,destination\n\n${'1'.repeat(limits.lineCharacters + 1)}\n`,
    'line 3: the line is longer',
  ],
  ['a long id', `id,time,origin,destination\n${'a'.repeat(1001)},0,0,1`, 'limit of 1000 characters'],
  ['a large party', 'time,origin,destination,party_size\n0,0,1,1001', 'from 1 to 1000'],
  ['a late time', 'time,origin,destination\n1e12,0,1', 'beyond the limit of 400 days'],
  ['a far cell', workbook({ S: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>' }), '50,000,000 cells'],
  ['a far row', workbook({ S: '<row r="9999999999"/>' }), '50,000,000 cells'],
  ['an old workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'old .xls workbook'],
  ['a picture', Buffer.from('89504e470d0a1a0a0000000d', 'hex'), 'not a text file'],
  ['nothing', '\n\n', 'the file is empty'],
])('%s is refused', async (_, content, message) => {
  expect(await refusalOf(demandOf(content))).toContain(message);
});
