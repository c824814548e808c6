import { isLeft, left } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import { nearest } from './nearest.js';
import { isSection, shown, type Written } from './written.js';

export type JsonSchema = Readonly<Record<string, unknown>>;

/** An io-ts codec that also knows its JSON Schema. */
export class Codec<A> extends t.Type<A> {
  constructor(
    name: string,
    readonly schema: JsonSchema,
    validate: t.Validate<unknown, A>,
    /** The dotted keys below it, for a section. */
    readonly keys: readonly string[] = [],
  ) {
    super(name, (value): value is A => !isLeft(validate(value, [])), validate, t.identity);
  }
}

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
  return { codec: new Codec(codec.name, { ...notes, ...codec.schema }, validate, codec.keys), required };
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

type Keys = Readonly<
  Record<string, { readonly codec: t.Mixed & Pick<Codec<unknown>, 'schema' | 'keys'>; required: boolean }>
>;
type ValuesOf<K extends Keys> = { readonly [Name in keyof K]: t.TypeOf<K[Name]['codec']> };

/** Two keys that stand in for each other. */
export interface Choice {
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

function checkChoice(written: Written, { between, required }: Choice, context: t.Context): t.Validation<null> {
  const given = between.filter((name) => written[name] !== undefined && written[name] !== null).length;
  if (given === 2) return refuse(written, context, `it has both ${between.join(' and ')}.`, 'Keep one of them.');
  if (given === 0 && required)
    return refuse(written, context, `it has neither ${between.join(' nor ')}.`, 'Add one of them.');
  return t.success(null);
}

function schemaOf(keys: Keys, choice: Choice | undefined): JsonSchema {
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
export function section<K extends Keys>(keys: K, choice?: Choice): Codec<ValuesOf<K>> {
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
    for (const [name, { codec }] of Object.entries(keys)) {
      const result = codec.validate(written[name], t.appendContext(context, name, codec, written[name]));
      if (isLeft(result)) return result;
      values[name] = result.right;
    }
    return t.success(values as ValuesOf<K>);
  };
  const below = Object.entries(keys).flatMap(([name, { codec }]) => codec.keys.map((inner) => `${name}.${inner}`));
  return new Codec('a section', schemaOf(keys, choice), validate, [...names, ...below]);
}
