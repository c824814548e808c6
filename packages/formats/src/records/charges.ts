import { micros, type Micros } from '@shuttles/core';
import { quoted } from '@shuttles/core/internal';
import type { Row } from '../tables/grid.js';
import type { Table } from '../tables/table.js';
import { wordsOf } from './ride-columns.js';

const LARGEST_MICROS = 1e15;
const PLAIN_AMOUNT = /^-?[\d.,]+$/;
/** An amount with what stands before and after it: `-$6.50`, `€ -6,50`, `(1.00)`, `6.50- EUR`. */
const AMOUNT = /^([^\d]{0,8}?)([.,]?\d(?:[\d.,'’\s]*\d)?(?:e[+-]?\d+)?)[.,]?([^\d]{0,8})$/;
const NEGATIVE = /[-−–(]/;

interface Amount {
  readonly micros: Micros;
  /** Its currency's sign or code, or ''. */
  readonly sign: string;
}

/** A cell of money, negative for a refund. `unitMicros` is what a 1 stands for. */
export function amountIn(table: Table, row: Row, column: number, unitMicros: number): Amount {
  // `5,-` is a round five.
  const text = table.text(row, column).replace(/(?<=\d)[.,][-–]+/, '');
  const [, before = '', digits = '', after = ''] = PLAIN_AMOUNT.test(text) ? ['', '', text] : (AMOUNT.exec(text) ?? []);
  const around = before + after;
  const amount = table.spelledNumber(row, column, Infinity, digits) * unitMicros * (NEGATIVE.test(around) ? -1 : 1);
  const sign = around.replace(/[-−–+()\s]/g, '');
  if (Math.abs(amount) <= LARGEST_MICROS && (sign === '' || currenciesOf(sign).length > 0))
    return { micros: micros(Math.sign(amount) * Math.round(Math.abs(amount)) + 0), sign };
  throw table.cellFault(row, column, 'is not a fare', 'Write an amount such as 2.50 or €2.50, or leave it empty.');
}

const signOf = (currency: string, currencyDisplay: 'symbol' | 'narrowSymbol'): string | undefined =>
  new Intl.NumberFormat('en', { style: 'currency', currency, currencyDisplay })
    .formatToParts(0)
    .find(({ type }) => type === 'currency')?.value;

let currenciesBySign: Map<string, string[]> | undefined;

/** The currencies that a sign or a code may stand for. */
function currenciesOf(sign: string): readonly string[] {
  if (currenciesBySign === undefined) {
    currenciesBySign = new Map(Object.entries({ US$: ['USD'], '¥': ['CNY'], '￥': ['JPY', 'CNY'], FR: ['CHF'] }));
    for (const code of Intl.supportedValuesOf('currency')) {
      for (const name of [code, signOf(code, 'symbol') ?? code, signOf(code, 'narrowSymbol') ?? code]) {
        const key = name.toUpperCase();
        currenciesBySign.set(key, [...new Set([...(currenciesBySign.get(key) ?? []), code])]);
      }
    }
  }
  return currenciesBySign.get(sign.toUpperCase().replace(/\.$/, '')) ?? [];
}

/** What a sign that several currencies share is taken for. All but the pound come with a warning. */
const LIKELIEST = ['GBP', 'USD', 'JPY', 'KRW'];

/** Reads a column of charges, and settles from their signs the one currency that they are in. */
export class Charges {
  private readonly signs = new Map<string, number>();
  private possible: readonly string[] | undefined;
  private readonly unitMicros: number;

  constructor(
    private readonly table: Table,
    private readonly columns: { readonly fare: number | undefined; readonly currency: number | undefined },
    /** The currency that the user named. */
    private readonly stated: string | undefined,
    private readonly isUnsigned = false,
  ) {
    const inHundredths = wordsOf(table.text(table.header, columns.fare)).some((word) =>
      /^(?:cents?|pence)$/.test(word),
    );
    this.unitMicros = inHundredths ? 1e4 : 1e6;
    const inHeader = /(?:[ _([])([A-Za-z]{3}|\p{Sc})[)\]]?$/u.exec(table.text(table.header, columns.fare))?.[1];
    this.noteUnit(table.header, inHeader ?? '');
  }

  read(row: Row): Micros | null {
    const { table, columns } = this;
    if (!table.has(row, columns.fare)) return null;
    if (/^free$/i.test(table.text(row, columns.fare))) return micros(0);
    const { micros: amount, sign } = amountIn(table, row, columns.fare, this.unitMicros);
    this.noteUnit(row, sign);
    this.noteUnit(row, table.text(row, columns.currency));
    return this.isUnsigned ? micros(Math.abs(amount)) : amount;
  }

  /** Text that names no currency is passed over. */
  noteUnit(row: Row, sign: string): void {
    if (sign === '' || this.signs.has(sign)) return;
    const { table, stated, signs } = this;
    const own = currenciesOf(sign);
    if (own.length === 0) return;
    const possible = own.filter((code) => this.possible?.includes(code) ?? true);
    if (possible.length === 0) {
      const earlier = [...signs].map(([other, line]) => `line ${line} in ${quoted(other)}`).join(', and ');
      const problem = `this fare is in ${quoted(sign)}, and that on ${earlier}: they cannot be added up`;
      throw table.fault(row, problem, 'Split the file by currency, or convert its fares to one.');
    }
    if (stated !== undefined && !own.includes(stated))
      throw table.fault(
        row,
        `the fare is in ${quoted(sign)}, not in ${stated}`,
        'Correct --currency, or leave it out.',
      );
    this.possible = possible;
    signs.set(sign, row.line);
  }

  /** To call after the last row. `usual` is the currency of the table's layout. */
  currency(usual: string | undefined, warn: (warning: string) => void): string | undefined {
    const { possible, stated, table } = this;
    if (stated !== undefined || possible === undefined) return stated ?? usual;
    if (possible.length === 1) return possible[0];
    if (usual !== undefined && possible.includes(usual)) return usual;
    const [sign = '', line = 0] = [...this.signs][0] ?? [];
    const likeliest = LIKELIEST.find((code) => possible.includes(code));
    if (likeliest === undefined)
      throw table.fault({ line }, `${quoted(sign)} could be ${possible.join(' or ')}`, 'Name one with --currency.');
    if (likeliest !== 'GBP') warn(`${quoted(sign)} is taken to be ${likeliest}. Name another with --currency.`);
    return likeliest;
  }
}
