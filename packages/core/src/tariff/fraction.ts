/** An exact number. The denominator is above 0; nothing is reduced, since a price takes only a few steps. */
export interface Fraction {
  readonly n: bigint;
  readonly d: bigint;
}

export const whole = (n: bigint | number): Fraction => ({ n: BigInt(n), d: 1n });

export const plus = (a: Fraction, b: Fraction): Fraction =>
  a.d === b.d ? { n: a.n + b.n, d: a.d } : { n: a.n * b.d + b.n * a.d, d: a.d * b.d };

export const minus = (a: Fraction, b: Fraction): Fraction => plus(a, { n: -b.n, d: b.d });

export const times = (a: Fraction, b: Fraction): Fraction => ({ n: a.n * b.n, d: a.d * b.d });

/** `b` must be above 0. */
export const over = (a: Fraction, b: Fraction): Fraction => ({ n: a.n * b.d, d: a.d * b.n });

export const isBelow = (a: Fraction, b: Fraction): boolean => a.n * b.d < b.n * a.d;

const floorOf = (n: bigint, d: bigint): bigint => (n >= 0n ? n / d : -((d - 1n - n) / d));

export const ceiling = ({ n, d }: Fraction): bigint => -floorOf(-n, d);

/** Halves go up, also below 0: −2.5 becomes −2. */
export const nearestWhole = ({ n, d }: Fraction): bigint => (d === 1n ? n : floorOf(2n * n + d, 2n * d));

export const approximately = ({ n, d }: Fraction): number => Number(n) / Number(d);

const DECIMAL = /^([-+]?)(\d{0,30})(?:\.(\d{0,30}))?(?:e([-+]?\d{1,2}))?$/i;

/** The number that decimal digits spell, such as "0.1" or "2.5e-7"; undefined for any other text. */
export function parseDecimal(text: string): Fraction | undefined {
  const [, sign, units = '', decimals = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  if (units === '' && decimals === '') return undefined;
  const n = BigInt(units + decimals) * (sign === '-' ? -1n : 1n);
  const shift = Number(exponent) - decimals.length;
  return shift < 0 ? { n, d: 10n ** BigInt(-shift) } : whole(n * 10n ** BigInt(shift));
}

/** 0.1 is a tenth, as it was written, and not the binary number nearest to that. */
export const decimal = (value: number): Fraction => parseDecimal(String(value)) ?? whole(Math.round(value));
