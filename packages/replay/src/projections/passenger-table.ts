import type { PassengerRecord } from './records.js';

const PAGE_RECORDS = 4096;

type Fields = Record<string, unknown>;

/** A page of records by column. It knows no field by name, so a new one needs nothing here. */
class PackedPage {
  /** Has every field that all the records have, with its value where they all agree. */
  private readonly template: Fields = {};
  /** NaN stands for null. */
  private readonly numbers: [field: string, values: Float64Array][] = [];
  private readonly others: [field: string, values: unknown[]][] = [];

  constructor(records: readonly PassengerRecord[]) {
    const fields = new Set<string>();
    for (const record of records) for (const field in record) fields.add(field);
    for (const field of fields) {
      const values = records.map((record) => record[field as keyof PassengerRecord] as unknown);
      if (!values.includes(undefined)) this.template[field] = values[0];
      if (values.every((value) => value === values[0])) continue;
      if (values.every((value) => value === null || typeof value === 'number')) {
        this.numbers.push([field, new Float64Array(values.map((value) => value ?? NaN))]);
      } else this.others.push([field, values]);
    }
    // An object that grew field by field is slow to copy.
    this.template = Object.fromEntries(Object.entries(this.template));
  }

  at(place: number): PassengerRecord {
    const record = { ...this.template };
    for (const [field, values] of this.numbers) record[field] = Number.isNaN(values[place]) ? null : values[place];
    for (const [field, values] of this.others) if (values[place] !== undefined) record[field] = values[place];
    return record as unknown as PassengerRecord;
  }
}

const hasEnded = ({ status }: PassengerRecord): boolean => status !== 'waiting' && status !== 'riding';

/** Every passenger's record. Pages whose trips have all ended are packed, to about a third of their size. */
export class PassengerTable {
  private readonly pages: (PassengerRecord[] | PackedPage)[] = [];
  private readonly positions = new Map<string, number>();
  private readonly rows: number[] = [];
  private order = new Uint32Array();

  has(id: string): boolean {
    return this.positions.has(id);
  }

  add(record: PassengerRecord): void {
    const position = this.rows.push(record.row) - 1;
    this.positions.set(record.id, position);
    if (position % PAGE_RECORDS === 0) this.turnPage();
    this.openPage(position).push(record);
  }

  /** The record itself, to change until the next is added. */
  get(id: string): PassengerRecord | undefined {
    const position = this.positions.get(id);
    return position === undefined ? undefined : this.openPage(position)[position % PAGE_RECORDS];
  }

  /** Copies, one at a time. */
  *inRowOrder(): Generator<PassengerRecord> {
    const { rows } = this;
    if (this.order.length < rows.length) {
      this.order = Uint32Array.from(rows.keys());
      if (rows.some((row, at) => row < (rows[at - 1] ?? row))) this.order.sort((a, b) => rows[a]! - rows[b]! || a - b);
    }
    for (const position of this.order) {
      const page = this.pages[Math.floor(position / PAGE_RECORDS)]!;
      yield Array.isArray(page) ? { ...page[position % PAGE_RECORDS]! } : page.at(position % PAGE_RECORDS);
    }
  }

  private turnPage(): void {
    this.pages.forEach((page, number) => {
      if (Array.isArray(page) && page.every(hasEnded)) this.pages[number] = new PackedPage(page);
    });
    this.pages.push([]);
  }

  private openPage(position: number): PassengerRecord[] {
    const number = Math.floor(position / PAGE_RECORDS);
    const page = this.pages[number]!;
    if (Array.isArray(page)) return page;
    return (this.pages[number] = Array.from({ length: PAGE_RECORDS }, (_, place) => page.at(place)));
  }
}
