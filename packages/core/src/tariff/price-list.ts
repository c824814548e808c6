export const WEEKDAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'] as const;
export type Weekday = (typeof WEEKDAYS)[number];

/** The lowest and the highest that something can be. They are equal where it is known. */
export type Interval = readonly [low: number, high: number];

/** All that are given must hold at the pickup, by the local clock. Of a list, any one item must. */
export interface Conditions {
  /** "22:00-06:00": from the first time up to, but not at, the second. */
  readonly hours?: readonly string[];
  readonly days?: readonly Weekday[];
  /** "2020-12-25", or "2020-12-24/2020-12-26" with both ends. */
  readonly dates?: readonly string[];
  readonly notOn?: readonly string[];
  readonly shared?: boolean;
  readonly firstOfDay?: boolean;
  /** The ids or names of zones. */
  readonly from?: readonly string[];
  readonly to?: readonly string[];
  readonly column?: Readonly<Record<string, readonly string[]>>;
}

/** A number, or a value of the ride's own record. */
export type Operand = number | { readonly column: string };

export const OPERATIONS = ['add', 'percent', 'times', 'atLeast', 'atMost', 'set', 'round', 'roundUp'] as const;
export type Operation = (typeof OPERATIONS)[number];

export const UNITS = ['km', 'mile', 'minute', 'hour', 'person'] as const;
export type Unit = (typeof UNITS)[number];

/** It has exactly one operation. The keys from `per` to `step` go with `add`. */
export interface PriceLine extends Readonly<Partial<Record<Exclude<Operation, 'add'>, Operand>>> {
  readonly name: string;
  readonly add?: Operand | Interval;
  readonly per?: Unit;
  readonly of?: 'ride' | 'direct' | 'share';
  readonly after?: number;
  readonly upTo?: number;
  readonly step?: number;
  readonly when?: Conditions;
}

/** A tariff file, checked: what any ride should cost. docs/tariffs.md defines each key. It is plain JSON. */
export interface PriceList {
  readonly name: string;
  readonly currency?: string;
  readonly covers?: Conditions;
  readonly tolerance: number;
  readonly estimateSlack: number;
  /** What stands for a column that the record leaves empty or does not have. */
  readonly ifMissing?: Readonly<Record<string, string>>;
  readonly lines: readonly PriceLine[];
}

export interface RideZone {
  readonly id: string;
  readonly name: string;
}

/** All that a price can depend on. Null stands for what the record does not say. */
export interface RideFacts {
  /** The local day of the pickup, as "2019-03-23", and the seconds since its midnight by the clock. */
  readonly date: string | null;
  readonly weekday: Weekday | null;
  readonly clock: number;
  readonly from: RideZone | null;
  readonly to: RideZone | null;
  readonly party: number;
  readonly seconds: number;
  readonly metres: number | null;
  /** Whether `metres` stands in for a length that was not recorded. */
  readonly estimated: boolean;
  readonly directSeconds: number | null;
  readonly directMetres: number | null;
  readonly directEstimated: boolean;
  readonly legs: readonly { readonly metres: number; readonly seatsTaken: number }[];
  readonly legsEstimated: boolean;
  readonly shared: boolean;
  /** Worked out only for a tariff that asks, since it takes memory for everyone who rides that day. */
  readonly firstOfDay: boolean | null;
  /** By the names that the tariff gives them. */
  readonly columns: Readonly<Record<string, string>>;
}

export function operationOf(line: PriceLine): readonly [Operation, Operand | Interval] {
  for (const operation of OPERATIONS) {
    const operand = line[operation];
    if (operand !== undefined) return [operation, operand];
  }
  throw new TypeError(`the tariff's line "${line.name}" has none of ${OPERATIONS.join(', ')}.`);
}

export const conditionsIn = ({ covers, lines }: PriceList): Conditions[] =>
  [covers, ...lines.map((line) => line.when)].filter((conditions) => conditions !== undefined);

/** The columns of a record that a tariff reads. */
export function columnsIn(list: PriceList): string[] {
  const tested = conditionsIn(list).flatMap(({ column = {} }) => Object.keys(column));
  const operands = list.lines.map((line) => operationOf(line)[1]);
  const read = operands.flatMap((operand) =>
    typeof operand === 'object' && 'column' in operand ? operand.column : [],
  );
  return [...new Set([...tested, ...read])];
}

/** A column's text for one ride; empty where neither the record nor the tariff gives any. */
export function cellOf({ columns }: RideFacts, column: string, { ifMissing = {} }: PriceList): string {
  const recorded = Object.hasOwn(columns, column) ? columns[column]?.trim() : undefined;
  return recorded || (Object.hasOwn(ifMissing, column) && ifMissing[column]) || '';
}
