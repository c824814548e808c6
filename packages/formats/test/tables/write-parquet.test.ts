import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { expect, test } from 'vitest';
import { parquetPieces } from '../../src/tables/write-parquet.js';

const columns = [
  { name: 'id', type: 'text', valueOf: (row) => `00${row}` },
  { name: 'seats', type: 'count', valueOf: (row) => (row % 2 === 0 ? row : null) },
  { name: 'fare', type: 'number', valueOf: () => null },
];

test.for([0, 3, 100_002])('%i rows are read back with their types', async (count) => {
  const pieces = Array.from(parquetPieces(columns, Array(count).keys()), (piece) => piece.slice());
  const { buffer: file } = new Uint8Array(Buffer.concat(pieces));
  const { schema, num_rows: rows } = parquetMetadata(file);
  expect([rows, schema.slice(1).map(({ type }) => type)]).toEqual([BigInt(count), ['BYTE_ARRAY', 'INT32', 'DOUBLE']]);
  const last = [count - 2, count - 1].filter((row) => row >= 0);
  expect(await parquetReadObjects({ file, rowStart: last[0] })).toEqual(
    last.map((row) => ({ id: `00${row}`, seats: row % 2 === 0 ? row : null, fare: null })),
  );
});
