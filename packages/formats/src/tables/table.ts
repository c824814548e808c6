import { InputError } from '@shuttles/core';
import { grouped, quoted } from '@shuttles/core/internal';
import { limits } from '../files/limits.js';
import { columnKey, type Grid, type Row } from './grid.js';

export type DecimalMark = 'point' | 'comma';

const WITH_POINT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+|[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?)(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(?:\d+(?:,\d*)?|,\d+|[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?)(?:e[+-]?\d+)?$/i;

/** Wide digits, typographic minus signs, and spaces or apostrophes between thousands, mean the same everywhere. */
const tidy = (text: string): string =>
  text
    .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize('NFKC'))
    .replace(/^[−–]/, '-')
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, '');

/** The number that `text` spells with that decimal mark, or NaN. */
function parseNumber(text: string, mark: DecimalMark): number {
  const digits = tidy(text);
  if (mark === 'point') return WITH_POINT.test(digits) ? Number(digits.replaceAll(',', '')) : NaN;
  return WITH_COMMA.test(digits) ? Number(digits.replaceAll('.', '').replace(',', '.')) : NaN;
}

/** The mark that `text` gives away, by being a number with one and not with the other. */
function markShownBy(text: string): DecimalMark | undefined {
  const [point, comma] = [parseNumber(text, 'point'), parseNumber(text, 'comma')];
  if (Number.isNaN(point) === Number.isNaN(comma)) return undefined;
  return Number.isNaN(point) ? 'comma' : 'point';
}

/** The settings that settle how a table is read. */
export interface TableSettings {
  /** The code page of a file that is not Unicode, such as `windows-1250`. */
  readonly encoding?: string | undefined;
  readonly decimalMark?: DecimalMark | undefined;
  /** The name of a workbook's sheet. */
  readonly sheet?: string | undefined;
  /** What the user calls a setting, such as `demand.sheet` for `sheet`. Absent where they have no such settings. */
  readonly nameSetting?: ((key: string) => string) | undefined;
}

const PLAIN_NUMBER = /^-?\d+(?:\.\d+)?$/;
/** How R, pandas, databases and spreadsheets write "no value". */
const NO_VALUE = /^(?:|-|#?n\/?a|na[nt]|null|none|\\n)$/i;

/** A fault of one row, which leaves the others readable. */
export class RowError extends InputError {}

/** What `read` gives, or undefined where its row is at fault. */
export function unlessFaulty<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RowError) return undefined;
    throw error;
  }
}

/** A table's columns, by name, and its cells, as text or numbers. Every fault names its line. */
export class Table {
  private readonly keys: readonly string[];
  private marksShown: Set<DecimalMark>[] | undefined;

  constructor(
    readonly file: string,
    private readonly grid: Grid,
    readonly settings: TableSettings,
    readonly warnings: readonly string[],
  ) {
    this.keys = grid.header.cells.map(columnKey);
  }

  get header(): Row {
    return this.grid.header;
  }

  /** The number of its last line, or a little more. */
  get lines(): number {
    return this.grid.lines;
  }

  fault(row: Pick<Row, 'line'>, problem: string, remedy: string): InputError {
    return new InputError({ file: this.file, place: `line ${row.line}`, problem, remedy });
  }

  rowFault(row: Row, problem: string, remedy: string): RowError {
    return new RowError({ file: this.file, place: `line ${row.line}`, problem, remedy });
  }

  /** A fault in one cell; `problem` follows the column's name and the cell's text. */
  cellFault(row: Row, column: number, problem: string, remedy: string): RowError {
    return this.rowFault(row, `${this.header.cells[column]} ${quoted(this.text(row, column))} ${problem}`, remedy);
  }

  /** A cell that shows that the whole table can be read in two ways. */
  doubt(row: Row, column: number, problem: string, remedy: string): InputError {
    return new InputError(this.cellFault(row, column, problem, remedy).fault);
  }

  hasColumn(name: string): boolean {
    return this.keys.includes(columnKey(name));
  }

  /** The position of the first of these names that the header has. */
  findColumn(...names: readonly string[]): number | undefined {
    const key = names.map(columnKey).find((name) => this.keys.includes(name));
    if (key === undefined) return undefined;
    const column = this.keys.indexOf(key);
    if (this.keys.lastIndexOf(key) === column) return column;
    throw this.fault(this.header, `two columns are named ${quoted(this.text(this.header, column))}`, 'Rename one.');
  }

  /** The same, for a column that must be there. */
  column(...names: readonly [string, ...string[]]): number {
    const column = this.findColumn(...names);
    if (column === undefined) throw this.missingColumn(names[0], `Add a column named ${names.join(' or ')}.`);
    return column;
  }

  missingColumn(name: string, remedy: string): InputError {
    const found = this.header.cells.filter(Boolean).slice(0, 30).map(quoted).join(', ');
    return this.fault(this.header, `there is no column for ${name}; the header has ${found}`, remedy);
  }

  /** The rows below the header in order, but for empty ones. */
  *rows(): Generator<Row> {
    let count = 0;
    for (const row of this.grid.rows()) {
      if (++count > limits.tableRows) {
        const problem = `the table is longer than the limit of ${grouped(limits.tableRows)} rows`;
        throw this.fault(row, problem, 'Split it, by day or by area.');
      }
      yield row;
    }
  }

  isTooWide({ cells }: Row): boolean {
    return cells.length > this.keys.length && cells.slice(this.keys.length).some(Boolean);
  }

  checkWidth(row: Row): void {
    if (!this.isTooWide(row)) return;
    const problem = `the row has ${row.cells.length} cells, and the header ${this.keys.length}`;
    throw this.rowFault(row, problem, 'Put quotes around a cell that holds the delimiter, or name the extra column.');
  }

  /** Visits the rows, and refuses one that is wider than the header. */
  forEachRow(visit: (row: Row) => void): void {
    for (const row of this.rows()) {
      this.checkWidth(row);
      visit(row);
    }
  }

  /** Frees what a large table holds. It has no rows after that. */
  close(): void {
    this.grid.close?.();
  }

  /** Empty where the row or the table lacks that column. */
  text(row: Row, column: number | undefined): string {
    return column === undefined ? '' : (row.cells[column] ?? '');
  }

  /** Whether an optional cell holds a value. */
  has(row: Row, column: number | undefined): column is number {
    return column !== undefined && !NO_VALUE.test(this.text(row, column));
  }

  /** The text of a cell that may not be empty. */
  filled(row: Row, column: number): string {
    const text = this.text(row, column);
    if (text === '')
      throw this.rowFault(row, `${this.header.cells[column]} is empty`, 'Fill it in, or remove the row.');
    return text;
  }

  /** A cell that must hold a number. `largest` rules out reading `46.067` as thousands where it is a latitude. */
  number(row: Row, column: number, largest: number = Infinity): number {
    const value = this.spelledNumber(row, column, largest, this.filled(row, column));
    if (Number.isFinite(value)) return value;
    const example = this.settings.decimalMark === 'comma' ? '12,5' : '12.5';
    throw this.cellFault(row, column, 'is not a number', `Write a number such as ${example}, with no unit.`);
  }

  /** The number in `text`, which is the cell's or a part of it; NaN where there is none. */
  spelledNumber(row: Row, column: number, largest: number, text: string = this.text(row, column)): number {
    const { decimalMark, nameSetting } = this.settings;
    if (decimalMark !== undefined) return parseNumber(text, decimalMark);
    if (this.grid.pointIsDecimal && PLAIN_NUMBER.test(text)) return Number(text);
    const [point, comma] = [parseNumber(text, 'point'), parseNumber(text, 'comma')];
    if (Number.isNaN(point)) return comma;
    if (Number.isNaN(comma) || point === comma) return point;
    if (Math.max(Math.abs(point), Math.abs(comma)) > largest) return text.includes('.') ? point : comma;
    const mark = this.grid.pointIsDecimal && text.includes('.') ? 'point' : this.markUsedIn(column);
    if (mark !== undefined) return mark === 'point' ? point : comma;
    const remedy = nameSetting
      ? `Set ${nameSetting('decimalMark')} to point or comma.`
      : 'Save the file with commas between cells and points in numbers.';
    throw this.doubt(row, column, `could be ${point} or ${comma}`, remedy);
  }

  /** The mark that the column's other numbers agree on or, failing that, the whole table's. */
  private markUsedIn(column: number): DecimalMark | undefined {
    this.marksShown ??= this.findMarksShown();
    const own = this.marksShown[column];
    const marks = own?.size ? own : new Set(this.marksShown.flatMap((shown) => [...shown]));
    return marks.size === 1 ? [...marks][0] : undefined;
  }

  private findMarksShown(): Set<DecimalMark>[] {
    const shown = this.keys.map(() => new Set<DecimalMark>());
    for (const { cells } of this.rows()) {
      cells.forEach((cell, column) => {
        const mark = markShownBy(cell);
        if (mark !== undefined) shown[column]?.add(mark);
      });
    }
    return shown;
  }
}
