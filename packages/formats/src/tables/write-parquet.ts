import { ByteWriter, ParquetWriter, schemaFromColumnData } from 'hyparquet-writer';

export interface ParquetColumn<Row> {
  readonly name: string;
  readonly type: 'text' | 'count' | 'number';
  readonly valueOf: (row: Row) => string | number | null;
}

const TYPES = { text: 'STRING', count: 'INT32', number: 'DOUBLE' } as const;
const ROWS_IN_A_GROUP = 100_000;

/** A table as a Parquet file, a row group at a time. Each piece must be used before the next is asked for. */
export function* parquetPieces<Row>(
  columns: readonly ParquetColumn<Row>[],
  rows: Iterable<Row>,
): Generator<Uint8Array> {
  const columnData = columns.map(({ name, type }) => ({ name, type: TYPES[type], data: [] as unknown[] }));
  const writer = new ByteWriter();
  const file = new ParquetWriter({ writer, schema: schemaFromColumnData({ columnData }) });
  let held = 0;

  function writeGroup(): void {
    void file.write({ columnData, rowGroupSize: ROWS_IN_A_GROUP });
    for (const column of columnData) column.data = [];
    held = 0;
  }

  for (const row of rows) {
    columns.forEach(({ valueOf }, at) => columnData[at]!.data.push(valueOf(row)));
    if (++held < ROWS_IN_A_GROUP) continue;
    writeGroup();
    yield writer.getBytes();
    writer.index = 0;
  }
  writeGroup();
  void file.finish();
  yield writer.getBytes();
}
