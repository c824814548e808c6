import * as t from 'io-ts';

interface Brands {
  readonly Metres: unique symbol;
  readonly Seconds: unique symbol;
  readonly Micros: unique symbol;
  readonly NodeIndex: unique symbol;
  readonly PassengerId: unique symbol;
  readonly ShuttleId: unique symbol;
}

/** A length, to the millimetre. */
export type Metres = t.Branded<number, Pick<Brands, 'Metres'>>;
/** A duration, or a time since midnight of the first day, to the millisecond. */
export type Seconds = t.Branded<number, Pick<Brands, 'Seconds'>>;
/** Money, in whole millionths of the currency unit. */
export type Micros = t.Branded<number, Pick<Brands, 'Micros'>>;
/** A node's position in the map's node list. Its name is `map.nodes.id[index]`. */
export type NodeIndex = t.Branded<number, Pick<Brands, 'NodeIndex'>>;
export type PassengerId = t.Branded<string, Pick<Brands, 'PassengerId'>>;
export type ShuttleId = t.Branded<string, Pick<Brands, 'ShuttleId'>>;

/** A codec for the values that pass one test; its name tells the reader of an error what was wanted. */
export function satisfying<A>(name: string, test: (value: unknown) => boolean): t.Type<A> {
  const is = test as (value: unknown) => value is A;
  return new t.Type<A>(
    name,
    is,
    (value, context) => (is(value) ? t.success(value) : t.failure(value, context)),
    t.identity,
  );
}

/** Quicker than a union, and its errors name the field rather than each member. */
export const nullable = <A>(codec: t.Type<A>): t.Type<A | null> =>
  Object.assign(
    satisfying<A | null>(`${codec.name} or null`, (value) => value === null || codec.is(value)),
    { orNull: codec },
  );

export interface Optional<A> extends t.Type<A | undefined> {
  readonly ifPresent: t.Type<A>;
}

/** A field of a `struct` that may be left out. */
export const optional = <A>(codec: t.Type<A>): Optional<A> =>
  Object.assign(
    new t.Type<A | undefined>(
      codec.name,
      (value): value is A | undefined => value === undefined || codec.is(value),
      (value, context) => (value === undefined ? t.success(value) : codec.validate(value, context)),
      t.identity,
    ),
    { ifPresent: codec },
  );

export const isOptional = (codec: object): boolean => 'ifPresent' in codec;

type OptionalKeys<Fields> = {
  [Key in keyof Fields]: Fields[Key] extends { ifPresent: unknown } ? Key : never;
}[keyof Fields];
type Flat<Members> = { [Key in keyof Members]: Members[Key] };

/** The type of an object with these fields. */
export type Decoded<Fields extends t.Props> = Flat<
  { [Key in keyof Fields as Exclude<Key, OptionalKeys<Fields>>]: t.TypeOf<Fields[Key]> } & {
    [Key in keyof Fields as Extract<Key, OptionalKeys<Fields>>]?: t.TypeOf<Fields[Key]>;
  }
>;

/** Like `t.type`, but it knows `optional` fields. */
export function struct<Fields extends t.Props>(
  fields: Fields,
  name?: string,
): t.InterfaceType<Fields, Decoded<Fields>> {
  const plain = t.type(fields, name);
  const keys = Object.keys(fields);
  const tests = Object.values(fields).map((codec) => codec.is);
  const is = (value: unknown): value is Decoded<Fields> => {
    if (!t.UnknownRecord.is(value)) return false;
    for (let index = 0; index < keys.length; index++) if (!tests[index]!(value[keys[index]!])) return false;
    return true;
  };
  return new t.InterfaceType(
    plain.name,
    is,
    plain.validate as unknown as t.Validate<unknown, Decoded<Fields>>,
    t.identity,
    fields,
  );
}

const isAmount = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value < Infinity;
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isId = (value: unknown): boolean => typeof value === 'string' && value !== '';

export const Finite = satisfying<number>('a number', Number.isFinite);
export const Amount = satisfying<number>('a number, 0 or more', isAmount);
export const Positive = satisfying<number>('a number above 0', (value) => isAmount(value) && value !== 0);
export const Count = satisfying<number>('a whole number, 0 or more', isCount);
export const PositiveCount = satisfying<number>('a whole number, 1 or more', (value) => isCount(value) && value !== 0);
export const Sha256 = satisfying<string>(
  'a SHA-256 in hex',
  (value) => typeof value === 'string' && value.length === 64,
);
export const Metres = satisfying<Metres>('metres', isAmount);
export const Seconds = satisfying<Seconds>('seconds', isAmount);
export const Micros = satisfying<Micros>('whole millionths', Number.isSafeInteger);
export const NodeIndex = satisfying<NodeIndex>('a node index', isCount);
export const PassengerId = satisfying<PassengerId>('a passenger id', isId);
export const ShuttleId = satisfying<ShuttleId>('a shuttle id', isId);

// Rounding after every sum keeps lengths and times exact, whatever the order of addition.
// Math.round gives the same, but takes five times as long.
export const metres = (value: number): Metres => (Math.floor(value * 1000 + 0.5) / 1000) as Metres;
export const seconds = (value: number): Seconds => (Math.floor(value * 1000 + 0.5) / 1000) as Seconds;
export const micros = (value: number): Micros => Math.round(value) as Micros;
export const nodeIndex = (value: number): NodeIndex => value as NodeIndex;
export const passengerId = (text: string): PassengerId => text as PassengerId;
export const shuttleId = (text: string): ShuttleId => text as ShuttleId;
