import { shortened } from '../messages.js';
import { testOf, type Lack } from './conditions.js';
import {
  approximately,
  ceiling,
  decimal,
  isBelow,
  minus,
  nearestWhole,
  over,
  parseDecimal,
  plus,
  times,
  whole,
  type Fraction,
} from './fraction.js';
import {
  cellOf,
  operationOf,
  type Interval,
  type Operand,
  type Operation,
  type PriceLine,
  type PriceList,
  type RideFacts,
} from './price-list.js';

/** What one line of a tariff did to one ride's total. */
export interface PricedLine {
  readonly name: string;
  /** The units charged for, after bands and steps; null without `per`. */
  readonly quantity: Interval | null;
  /** The line's number, or the record's. Null where its conditions do not hold, and it does nothing. */
  readonly rate: Interval | null;
  /** On the low end of the total, and on the high end. */
  readonly effectMicros: Interval;
  readonly totalMicros: Interval;
}

/** A ride under a tariff. Without a price, it is not `covered` or it `lacks` something. */
export interface Price {
  readonly covered: boolean;
  /** What the line after the last of `lines` needs, and the record does not say. */
  readonly lacks: string | null;
  readonly lines: readonly PricedLine[];
  /** The last total, rounded to the minor unit. */
  readonly micros: Interval | null;
}

export const FARE_VERDICTS = ['ok', 'overcharged', 'undercharged', 'not_covered', 'unchecked'] as const;
export type FareVerdict = (typeof FARE_VERDICTS)[number];

type Range<Value> = readonly [low: Value, high: Value];
type Quantity = (ride: RideFacts) => Range<Fraction> | Lack;

const ZERO = whole(0);
const MILLION = whole(1_000_000);
const LARGEST = BigInt(Number.MAX_SAFE_INTEGER);
const MILLIMETRES_IN_A_MILE = 1_609_344;

const exactly = <Value>(value: Value): Range<Value> => [value, value];
const thousandths = (value: number): bigint => BigInt(Math.round(value * 1000));

function each<From, To>([low, high]: Range<From>, change: (value: From) => To): Range<To> {
  return low === high ? exactly(change(low)) : [change(low), change(high)];
}

/** The log keeps 0.4 miles as 643.738 m, which is a hair more, and would begin another step of 0.2. */
function milesIn(millimetres: Fraction): Fraction {
  const length = approximately(millimetres);
  const recorded = Math.round((length / MILLIMETRES_IN_A_MILE) * 1000);
  if (Math.round((recorded * MILLIMETRES_IN_A_MILE) / 1000) === length) return { n: BigInt(recorded), d: 1000n };
  return over(millimetres, whole(MILLIMETRES_IN_A_MILE));
}

function millimetresOf(ride: RideFacts, of: PriceLine['of']): Fraction | Lack {
  if (of === 'direct') {
    return ride.directMetres === null ? { lacks: 'the direct length' } : whole(thousandths(ride.directMetres));
  }
  if (ride.metres === null) return { lacks: "the ride's length" };
  if (of !== 'share') return whole(thousandths(ride.metres));
  const party = BigInt(ride.party);
  return ride.legs.reduce(
    (sum, leg) => plus(sum, { n: thousandths(leg.metres) * party, d: BigInt(leg.seatsTaken) }),
    ZERO,
  );
}

function measuring({ per, of }: PriceLine, list: PriceList): Quantity {
  if (per === 'person') return (ride) => exactly(whole(ride.party));
  if (per === 'minute' || per === 'hour') {
    const d = per === 'minute' ? 60_000n : 3_600_000n;
    return (ride) => {
      const seconds = of === 'direct' ? ride.directSeconds : ride.seconds;
      return seconds === null ? { lacks: 'the direct time' } : exactly({ n: thousandths(seconds), d });
    };
  }
  const estimated = of === 'direct' ? 'directEstimated' : of === 'share' ? 'legsEstimated' : 'estimated';
  const stretch = plus(whole(1), decimal(list.estimateSlack));
  return (ride) => {
    const millimetres = millimetresOf(ride, of);
    if ('lacks' in millimetres) return millimetres;
    const length = per === 'mile' ? milesIn(millimetres) : over(millimetres, MILLION);
    return ride[estimated] ? [length, times(length, stretch)] : exactly(length);
  };
}

/** Steps are counted from the start of the band. */
function chargedUnits(line: PriceLine, list: PriceList): Quantity {
  const measure = measuring(line, list);
  const [after, upTo, step] = [line.after, line.upTo, line.step].map((x) => (x === undefined ? x : decimal(x)));
  const charged = (units: Fraction): Fraction => {
    const capped = upTo && isBelow(upTo, units) ? upTo : units;
    const banded = after ? (isBelow(after, capped) ? minus(capped, after) : ZERO) : capped;
    return step ? times(whole(ceiling(over(banded, step))), step) : banded;
  };
  return (ride) => {
    const units = measure(ride);
    return 'lacks' in units ? units : each(units, charged);
  };
}

/** Takes "$2.50" and "2,50" too, but not "1,250", which may be either of two numbers. */
function numberIn(cell: string): Fraction | undefined {
  const bare = cell.replace(/^(-?)\p{Sc}\s*|\s*\p{Sc}$/u, '$1');
  if (/^-?[1-9]\d{0,2},\d{3}$/.test(bare)) return undefined;
  return parseDecimal(bare.replace(',', '.'));
}

function rateOf(operation: Operation, operand: Operand | Interval, list: PriceList): Quantity {
  if (typeof operand === 'number' || !('column' in operand)) {
    const rate = each(typeof operand === 'number' ? exactly(operand) : operand, decimal);
    return () => rate;
  }
  const positive = operation === 'round' || operation === 'roundUp';
  return (ride) => {
    const cell = cellOf(ride, operand.column, list);
    const rate = numberIn(cell);
    if (rate !== undefined && (!positive || rate.n > 0n)) return exactly(rate);
    const found = cell === '' ? 'is empty' : `holds "${shortened(cell)}"`;
    return { lacks: `a number${positive ? ' above 0' : ''} in the column ${operand.column}, which ${found}` };
  };
}

function added([low, high]: Range<bigint>, rate: Range<Fraction>, units: Range<Fraction>): Range<bigint> {
  const amounts = (one: Fraction): Range<bigint> =>
    each(units, (quantity) => nearestWhole(times(times(one, quantity), MILLION)));
  // A rate below 0 turns the ends about, so any corner may be the lowest.
  const corners = rate[0] === rate[1] ? amounts(rate[0]) : [...amounts(rate[0]), ...amounts(rate[1])];
  return [low + corners.reduce((a, b) => (b < a ? b : a)), high + corners.reduce((a, b) => (b > a ? b : a))];
}

/** The total after any operation but `add`, in millionths. */
function changed(total: bigint, operation: Exclude<Operation, 'add'>, rate: Fraction): bigint {
  const amount = times(rate, MILLION);
  switch (operation) {
    case 'percent':
      return total + nearestWhole({ n: total * rate.n, d: 100n * rate.d });
    case 'times':
      return nearestWhole(times(whole(total), rate));
    case 'atLeast':
      return isBelow(whole(total), amount) ? nearestWhole(amount) : total;
    case 'atMost':
      return isBelow(amount, whole(total)) ? nearestWhole(amount) : total;
    case 'set':
      return nearestWhole(amount);
    case 'round':
      return nearestWhole(times(whole(nearestWhole(over(whole(total), amount))), amount));
    case 'roundUp':
      return nearestWhole(times(whole(ceiling(over(whole(total), amount))), amount));
  }
}

/** One step of the fold: from the total so far to what a line does with it. */
function applying(line: PriceLine, list: PriceList): (total: Interval, ride: RideFacts) => PricedLine | Lack {
  const { name } = line;
  const [operation, operand] = operationOf(line);
  const holdsFor = testOf(line.when, list);
  const rateFor = rateOf(operation, operand, list);
  const unitsFor = line.per && chargedUnits(line, list);
  const once = exactly(whole(1));
  return (before, ride) => {
    const holds = holdsFor(ride);
    if (holds === false) return { name, quantity: null, rate: null, effectMicros: [0, 0], totalMicros: before };
    if (holds !== true) return holds;
    const rate = rateFor(ride);
    if ('lacks' in rate) return rate;
    const units = unitsFor?.(ride);
    if (units && 'lacks' in units) return units;
    const total = each(before, BigInt);
    const [one, other] =
      operation === 'add' ? added(total, rate, units ?? once) : each(total, (end) => changed(end, operation, rate[0]));
    const [low, high] = one <= other ? [one, other] : [other, one];
    if (low < -LARGEST || high > LARGEST) return { lacks: 'values that keep the total under 9 billion' };
    const totalMicros: Interval = [Number(low), Number(high)];
    return {
      name,
      quantity: units ? each(units, approximately) : null,
      rate: each(rate, approximately),
      effectMicros: [totalMicros[0] - before[0], totalMicros[1] - before[1]],
      totalMicros,
    };
  };
}

/**
 * Makes the function that prices rides under a tariff. Its lines are folded over a total that starts at 0, in exact
 * fractions. Each effect is rounded to the millionth, and the result once to the minor unit, halves up.
 */
export function pricingUnder(list: PriceList, minorUnitMicros: number): (ride: RideFacts) => Price {
  const covers = testOf(list.covers, list);
  const steps = list.lines.map((line) => applying(line, list));
  const unit = BigInt(minorUnitMicros);
  const rounded = (total: number): number => Number(nearestWhole({ n: BigInt(total), d: unit }) * unit);
  return (ride) => {
    if (covers(ride) !== true) return { covered: false, lacks: null, lines: [], micros: null };
    const lines: PricedLine[] = [];
    let total: Interval = [0, 0];
    for (const step of steps) {
      const line = step(total, ride);
      if ('lacks' in line) return { covered: true, lacks: line.lacks, lines, micros: null };
      lines.push(line);
      total = line.totalMicros;
    }
    return { covered: true, lacks: null, lines, micros: each(total, rounded) };
  };
}

export interface Judgement {
  readonly verdict: FareVerdict;
  /** How far the charge lies above the tariff's range, or below it. The tolerance is not taken off. */
  readonly differenceMicros: number | null;
}

/** Sets a charge against a price. There is no price where there was no ride. */
export function judgeCharge(chargeMicros: number | null, price: Price | null, { tolerance }: PriceList): Judgement {
  if (chargeMicros === null || price === null) return { verdict: 'unchecked', differenceMicros: null };
  if (price.micros === null) return { verdict: price.covered ? 'unchecked' : 'not_covered', differenceMicros: null };
  const [low, high] = price.micros;
  const differenceMicros = chargeMicros - Math.min(Math.max(chargeMicros, low), high);
  if (Math.abs(differenceMicros) <= Math.round(tolerance * 1e6)) return { verdict: 'ok', differenceMicros };
  return { verdict: differenceMicros > 0 ? 'overcharged' : 'undercharged', differenceMicros };
}
