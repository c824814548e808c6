import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { demandOf, refusalOf, workbook } from './samples.js';

const CLEAN = 'id,time,origin,destination\nZoë €,27000.5,0,2\n007,27060,1,1004\n';
const HEADER = ['id', 'time', 'origin', 'destination'];
const SHEET = [HEADER, ['Zoë €', 27000.5, 0, 2], ['007', 27060, 1, 1004]];

describe('a saved form gives the rows of the clean file', () => {
  test.each([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16 with a mark', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
    ['UTF-16 without one', iconv.encode(CLEAN, 'utf-16be')],
    ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['gzip', gzipSync(CLEAN)],
    ['semicolons and decimal commas', CLEAN.replaceAll(',', ';').replace('.', ',')],
    ['thousands marked', 'id;time;origin;destination\nZoë €;27.000,5;0;2\n007;27.060;1;1.004\n'],
    ['a sep= line', `sep=~\n${CLEAN.replaceAll(',', '~')}`],
    ['a title', `Trips; by time, "draft\n\n${CLEAN}`],
    ['a title and quoted cells', `Trips, May\n${CLEAN.replace(/[^,\n]+/g, '"$&"')}`],
    ['empty rows', `\n,,,\n${CLEAN.replaceAll('\n', '\n , ,,\n\n')}`],
    ['stray spaces', CLEAN.replace(/[^,\n]+/g, ' $& ')],
    ['spaces around quotes', CLEAN.replace(/[^,\n]+/g, ' "$&" ')],
    [
      'other cases and extra columns',
      'Note,DESTINATION,Origin,Time,ID,\n"a,\nb",2,0,27000.5,Zoë €,\n,1004,1,27060,007,',
    ],
    ['no value, as R writes it', 'id,time,origin,destination,give_up\nZoë €,27000.5,0,2,NA\n007,27060,1,1004,NA'],
    ['a workbook', workbook({ Trips: SHEET })],
    ['a gzipped workbook', gzipSync(workbook({ Trips: SHEET }))],
    ['a workbook with notes and a title', workbook({ Notes: [['time']], Trips: [['May'], [], ...SHEET] })],
  ])('%s', async (_, content) => {
    const { rows } = await demandOf(content);
    expect(rows.map((row) => [row.passenger, row.appears, row.origin, row.destination])).toEqual([
      ['Zoë €', 27000.5, 0, 2],
      ['007', 27060, 1, 4],
    ]);
    expect(rows).toEqual((await demandOf(CLEAN)).rows);
  });
});

describe('what a file leaves open', () => {
  test('Windows-1252 is assumed aloud', async () => {
    const { warnings } = await demandOf(iconv.encode(CLEAN, 'windows-1252'));
    expect(warnings).toEqual([expect.stringMatching(/Windows-1252, with "ë" on line 2.*demand\.encoding/)]);
  });

  test.each([
    ['windows-1251', 'Наташа'],
    ['windows-1250', 'Małgorzata'],
    ['shift_jis', 'タナカ'],
  ])('%s stops, until it is named', async (encoding, name) => {
    const content = iconv.encode(CLEAN.replace('Zoë €', name), encoding);
    expect(await refusalOf(demandOf(content))).toMatch(/line 2: .*\nSet demand\.encoding/);
    expect((await demandOf(content, { encoding })).rows[0].passenger).toBe(name);
  });

  test('1.234 between semicolons stops, until the mark is named', async () => {
    const content = 'time;origin;destination\n1.234;0;1';
    expect(await refusalOf(demandOf(content))).toMatch(/line 2: .*could be 1.234 or 1234\.\nSet demand\.decimalMark/);
    expect((await demandOf(content, { decimalMark: 'comma' })).rows[0].appears).toBe(1234);
    expect((await demandOf(content, { decimalMark: 'point' })).rows[0].appears).toBe(1.234);
  });

  test("a workbook's true numbers keep their value beside typed ones with a comma", async () => {
    const content = workbook({ Trips: [HEADER, ['A', 1.234, 0, 1], ['B', '1,234', 0, 1]] });
    expect((await demandOf(content, { decimalMark: 'comma' })).rows.map((row) => row.appears)).toEqual([1.234, 1.234]);
  });

  test('two sheets of trips stop, until one is named', async () => {
    const content = workbook({ May: SHEET, June: [HEADER, ['J', 0, 0, 1]] });
    expect(await refusalOf(demandOf(content))).toContain('Set demand.sheet to one of "May", "June"');
    expect((await demandOf(content, { sheet: 'June' })).rows.map((row) => row.passenger)).toEqual(['J']);
  });
});

describe('a malformed file stops at its true line', () => {
  const start = 'Title\r\n\r\nid,time,origin,destination\r\n"two\r\nlines",0,0,1\r\n\r\n';

  test.each([
    ['B,soon,0,1', 'line 7: time "soon" is not a time'],
    ['B,0,0', 'line 7: destination is empty'],
    [',0,0,1', 'line 7: id is empty'],
    ['B,0,5,0,1', 'line 7: the row has 5 cells, and the header 4'],
    ['"B,0,0,1\nC,0,0,1', 'line 7: a quoted cell is not closed'],
    ['B,0,0,1\nB,0,0,1', 'line 8: id "B" is already used on line 7'],
    ['Total,50,70,90', 'line 7: this is a row of totals'],
  ])('%s', async (row, message) => {
    expect(await refusalOf(demandOf(start + row))).toContain(message);
  });

  test('in a workbook, at its row', async () => {
    const content = workbook({ Trips: [['May'], [], HEADER, [], ['A', 'soon', 0, 1]] });
    expect(await refusalOf(demandOf(content))).toContain('line 5: time "soon"');
  });

  test('a column named twice', async () => {
    expect(await refusalOf(demandOf('time,Time,origin,destination\n'))).toContain('line 1: two columns are named');
  });
});

test('Parquet with typed columns, in several row groups, gives the demand that its CSV does', async () => {
  const times = ['2026-03-04T07:30:00Z', '2026-03-04T07:15:30.250Z', '2026-03-05T00:00:00Z'];
  const columnData = [
    { name: 'id', type: 'STRING', data: ['007', '7', 'Zoë'] },
    { name: 'time', type: 'TIMESTAMP', data: times.map((time) => new Date(time)) },
    { name: 'origin', type: 'INT64', data: [0n, 1n, 1004n] },
    { name: 'destination', type: 'DOUBLE', data: [3, 2, 0] },
    { name: 'party_size', type: 'INT32', data: [2, null, 1] },
  ];
  const parquet = await demandOf(new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 2 })));
  const lines = [`007,${times[0]},0,3,2`, `7,${times[1]},1,2,`, `Zoë,${times[2]},1004,0,1`];
  expect(parquet.rows.map((row) => row.appears)).toEqual([27_000, 26_130.25, 86_400]);
  expect(parquet.rows).toEqual((await demandOf(['id,time,origin,destination,party_size', ...lines].join('\n'))).rows);
});
