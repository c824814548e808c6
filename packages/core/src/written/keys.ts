import { distance } from 'fastest-levenshtein';
import { isLeft, left } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import { shortened } from '../messages.js';

// The keys of files that people write by hand, scenarios and tariffs: their checks, messages and JSON Schema.

export const writtenLimits = { bytes: 1_000_000, nesting: 64 } as const;

/** A number with its spelling, so that `007` can be a count under one key and an id under another. */
export class Numeral {
  constructor(
    readonly value: number,
    readonly spelling: string,
  ) {}
}

/** Keys and values as the user wrote them, not checked yet. */
export type Written = Record<string, unknown>;

export const isSection = (value: unknown): value is Written =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Numeral);

export const numberIn = (value: unknown): unknown => (value instanceof Numeral ? value.value : value);

export function textIn(value: unknown): string | undefined {
  if (value instanceof Numeral) return value.spelling;
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}

/** A value as a message names it. */
export function shown(value: unknown): string {
  if (value === null || value === undefined) return 'an empty value';
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : 'a list';
  if (isSection(value)) return 'a section of keys';
  return typeof value === 'string' ? `"${shortened(value)}"` : shortened(textIn(value) ?? String(value));
}

/** The known word that was most likely meant, if any is near. */
function nearest(word: string, known: readonly string[]): string | undefined {
  const typed = word.toLowerCase().slice(0, 100);
  const [best] = known
    .map((candidate) => ({ candidate, edits: distance(typed, candidate.toLowerCase()) }))
    .filter(({ candidate, edits }) => edits <= Math.max(2, candidate.length / 2))
    .sort((one, other) => one.edits - other.edits);
  return best?.candidate;
}

export type JsonSchema = Readonly<Record<string, unknown>>;

/** An io-ts codec that also knows its JSON Schema. */
export class Codec<A> extends t.Type<A> {
  constructor(
    name: string,
    readonly schema: JsonSchema,
    validate: t.Validate<unknown, A>,
    /** The dotted keys below it, for a section. */
    readonly keys: readonly string[] = [],
    /** Those of them that name files. */
    readonly files: readonly string[] = [],
  ) {
    super(name, (value): value is A => !isLeft(validate(value, [])), validate, t.identity);
  }
}

export const PATH = 'the path of a file';

/** A failure whose message is the problem on one line and the remedy on the next. */
export const refuse = <A>(value: unknown, context: t.Context, problem: string, remedy: string): t.Validation<A> =>
  left([{ value, context, message: `${problem.replaceAll('\n', ' ')}\n${remedy}` }]);

/** A codec for one value. `read` gives undefined for what does not fit. */
export function single<A>(wanted: string, schema: JsonSchema, read: (value: unknown) => A | undefined): Codec<A> {
  return new Codec(wanted, schema, (value, context) => {
    const result = read(value);
    return result === undefined
      ? refuse(value, context, `${shown(value)} cannot be used here.`, `Write ${wanted}.`)
      : t.success(result);
  });
}

export interface Key<A> {
  readonly codec: Codec<A>;
  readonly required: boolean;
}

function key<A>(codec: Codec<A>, notes: JsonSchema, validate: t.Validate<unknown, A>, required = false): Key<A> {
  return { codec: new Codec(codec.name, { ...notes, ...codec.schema }, validate, codec.keys, codec.files), required };
}

export const required = <A>(description: string, codec: Codec<A>): Key<A> =>
  key(
    codec,
    { description },
    (value, context) =>
      value === undefined
        ? refuse(value, context, 'this key is missing.', `Add it. ${description}`)
        : codec.validate(value, context),
    true,
  );

export const optional = <A>(description: string, codec: Codec<A>): Key<A | undefined> =>
  key(codec as Codec<A | undefined>, { description }, (value, context) =>
    value === undefined || value === null ? t.success(undefined) : codec.validate(value, context),
  );

export const withDefault = <A>(description: string, codec: Codec<A>, fallback: unknown): Key<A> =>
  key(codec, { description, default: fallback }, (value, context) =>
    codec.validate(value === undefined ? fallback : value, context),
  );

/**
 * A key added since the first release. It is an optional member, absent unless it is set to other than `fallback`:
 * programs that build a scenario still compile, and a run that does not use it logs the same bytes as before.
 */
export function added<A>(description: string, codec: Codec<A>, fallback?: A): Key<A | undefined> & Added {
  const notes = { description, ...(fallback !== undefined && { default: fallback }) };
  const validate: t.Validate<unknown, A | undefined> = (value, context) => {
    const result = optional(description, codec).codec.validate(value, context);
    return !isLeft(result) && result.right === fallback ? t.success(undefined) : result;
  };
  return { ...key(codec as Codec<A | undefined>, notes, validate), added: true };
}

export interface Added {
  readonly added: true;
}

interface AnyKey extends Partial<Added> {
  readonly codec: t.Mixed & Pick<Codec<unknown>, 'schema' | 'keys' | 'files'>;
  readonly required: boolean;
}

type Keys = Readonly<Record<string, AnyKey>>;
type AddedValues<K extends Keys> = {
  readonly [Name in keyof K as K[Name] extends Added ? Name : never]?: NonNullable<t.TypeOf<K[Name]['codec']>>;
};
type Merged<A> = { [Name in keyof A]: A[Name] } & {};
type ValuesOf<K extends Keys> = Merged<
  { readonly [Name in keyof K as K[Name] extends Added ? never : Name]: t.TypeOf<K[Name]['codec']> } & AddedValues<K>
>;

/** The added keys that are set, in their own order, without those that name files. */
export function addedValues<K extends Keys>(keys: K, values: ValuesOf<K>): AddedValues<K> {
  const written: Written = values;
  const names = Object.keys(keys).filter((name) => keys[name]?.added && keys[name].codec.name !== PATH);
  const set = names.filter((name) => written[name] !== undefined);
  return Object.fromEntries(set.map((name) => [name, written[name]])) as AddedValues<K>;
}

/** Two keys that stand in for each other. */
export interface Alternatives {
  readonly between: readonly [string, string];
  readonly required: boolean;
}

function remedyForUnknown(name: string, own: readonly string[], context: t.Context): string {
  const root = context[0]?.type;
  const everyKey = root instanceof Codec ? root.keys : [];
  const elsewhere = everyKey.find((path) => path === name || path.endsWith(`.${name}`));
  if (elsewhere !== undefined) return `It belongs at ${elsewhere}: check the section and the indentation.`;
  const near = nearest(name, own);
  return near === undefined ? `The keys here are ${own.join(', ')}.` : `Did you mean ${near}?`;
}

function checkChoice(written: Written, { between, required }: Alternatives, context: t.Context): t.Validation<null> {
  const given = between.filter((name) => written[name] !== undefined && written[name] !== null).length;
  if (given === 2) return refuse(written, context, `it has both ${between.join(' and ')}.`, 'Keep one of them.');
  if (given === 0 && required)
    return refuse(written, context, `it has neither ${between.join(' nor ')}.`, 'Add one of them.');
  return t.success(null);
}

function schemaOf(keys: Keys, choice: Alternatives | undefined): JsonSchema {
  const entries = Object.entries(keys);
  const needed = entries.filter(([, { required }]) => required).map(([name]) => name);
  return {
    type: 'object',
    properties: Object.fromEntries(entries.map(([name, { codec }]) => [name, codec.schema])),
    additionalProperties: false,
    ...(needed.length > 0 && { required: needed }),
    ...(choice?.required && { oneOf: choice.between.map((name) => ({ required: [name] })) }),
    ...(choice?.required === false && { not: { required: choice.between } }),
  };
}

/** A group of keys. It refuses unknown ones, and gives the known ones in its own order. */
export function section<K extends Keys>(keys: K, choice?: Alternatives): Codec<ValuesOf<K>> {
  const names = Object.keys(keys).filter((name) => !name.startsWith('$'));
  const validate: t.Validate<unknown, ValuesOf<K>> = (value, context) => {
    const written = value ?? {};
    if (!isSection(written)) {
      const remedy = `Write its keys (${names.join(', ')}) on indented lines, each as "key: value".`;
      return refuse(value, context, `${shown(value)} is not a section of keys.`, remedy);
    }
    const unknown = Object.keys(written).find((name) => !Object.hasOwn(keys, name));
    if (unknown !== undefined) {
      const there = t.appendContext(context, unknown, t.never, written[unknown]);
      return refuse(written[unknown], there, 'there is no such key.', remedyForUnknown(unknown, names, context));
    }
    const chosen = choice && checkChoice(written, choice, context);
    if (chosen && isLeft(chosen)) return chosen;
    const values: Written = {};
    for (const [name, { codec, added }] of Object.entries(keys)) {
      const result = codec.validate(written[name], t.appendContext(context, name, codec, written[name]));
      if (isLeft(result)) return result;
      if (!added || result.right !== undefined) values[name] = result.right;
    }
    return t.success(values as ValuesOf<K>);
  };
  const below = Object.entries(keys).flatMap(([name, { codec }]) => codec.keys.map((inner) => `${name}.${inner}`));
  const files = Object.entries(keys).flatMap(([name, { codec }]) =>
    codec.name === PATH ? [name] : codec.files.map((inner) => `${name}.${inner}`),
  );
  return new Codec('a section', schemaOf(keys, choice), validate, [...names, ...below], files);
}

export const within = (value: unknown, minimum: number, maximum: number): value is number =>
  typeof value === 'number' && value >= minimum && value <= maximum;

/** Tools that write JSON often put numbers in quotes. */
const amountIn = (written: unknown): unknown =>
  typeof written === 'string' && /^-?\d+(\.\d+)?$/.test(written) ? Number(written) : numberIn(written);

export const numberFrom = (minimum: number, maximum: number): Codec<number> =>
  single(`a number from ${minimum} to ${maximum}`, { type: 'number', minimum, maximum }, (written) => {
    const value = amountIn(written);
    return within(value, minimum, maximum) ? value : undefined;
  });

export const wholeFrom = (minimum: number, maximum: number = Number.MAX_SAFE_INTEGER): Codec<number> =>
  single(`a whole number from ${minimum} to ${maximum}`, { type: 'integer', minimum, maximum }, (written) => {
    const value = amountIn(written);
    // To many, 1.000 is a thousand.
    const grouped = /\.000$/.test(textIn(written) ?? '');
    return within(value, minimum, maximum) && Number.isInteger(value) && !grouped ? value : undefined;
  });

export const yesOrNo = single('true or false', { type: 'boolean' }, (value) =>
  typeof value === 'boolean' ? value : undefined,
);

export const text = single('some text', { type: 'string' }, textIn);

export const oneOf = <const Word extends string>(words: readonly Word[]): Codec<Word> =>
  single(`one of ${words.map((word) => `"${word}"`).join(', ')}`, { enum: words }, (value) =>
    words.find((word) => word === textIn(value)?.toLowerCase()),
  );

export const currencyCode = single(
  'an ISO 4217 code such as EUR, USD or JPY',
  { type: 'string', pattern: '^[A-Za-z]{3}$' },
  (value) => {
    const code = textIn(value)?.toUpperCase() ?? '';
    return code === 'EUR' || Intl.supportedValuesOf('currency').includes(code) ? code : undefined;
  },
);

export const listOf = <A>(item: Codec<A>, example: string): Codec<readonly A[]> =>
  new Codec<readonly A[]>('a list', { type: 'array', items: item.schema, minItems: 1 }, (value, context) =>
    Array.isArray(value) && value.length > 0
      ? t.array(item).validate(value, context)
      : refuse(value, context, `${shown(value)} cannot be used here.`, `Write a list, such as ${example}.`),
  );
