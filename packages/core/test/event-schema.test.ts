import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { codecs } from '../src/events/decode.js';
import { Envelope } from '../src/events/event.js';
import { CalendarDate, FormatNumber, TimeZone } from '../src/events/format-2.js';
import * as units from '../src/units.js';

const amount = { type: 'number', minimum: 0 };
const count = { type: 'integer', minimum: 0 };
const id = { type: 'string', minLength: 1 };

const leaves = new Map<unknown, object>([
  [units.Finite, { type: 'number' }],
  [units.Amount, amount],
  [units.Positive, { type: 'number', exclusiveMinimum: 0 }],
  [units.Count, count],
  [units.PositiveCount, { type: 'integer', minimum: 1 }],
  [units.Sha256, { type: 'string', minLength: 64, maxLength: 64 }],
  [units.Metres, { ...amount, description: 'metres' }],
  [units.Seconds, { ...amount, description: 'seconds' }],
  [units.Micros, { type: 'integer', description: 'millionths of the currency unit' }],
  [units.NodeIndex, { ...count, description: 'a position in the nodes of network.json' }],
  [units.PassengerId, id],
  [units.ShuttleId, id],
  [CalendarDate, { type: 'string', pattern: '^[0-9]{4}-[0-9]{2}-[0-9]{2}$' }],
  [TimeZone, { type: 'string', description: 'an IANA time zone, or an offset from UTC' }],
  [FormatNumber, { enum: [1, 2] }],
]);

const byTag = {
  StringType: () => ({ type: 'string' }),
  BooleanType: () => ({ type: 'boolean' }),
  AnyDictionaryType: () => ({ type: 'object' }),
  LiteralType: ({ value }) => ({ const: value }),
  KeyofType: ({ keys }) => ({ enum: Object.keys(keys) }),
  ArrayType: ({ type }) => ({ type: 'array', items: schemaOf(type) }),
  ReadonlyArrayType: ({ type }) => ({ type: 'array', items: schemaOf(type) }),
  DictionaryType: ({ codomain }) => ({ type: 'object', additionalProperties: schemaOf(codomain) }),
  InterfaceType: ({ props }) => ({
    type: 'object',
    required: Object.keys(props).filter((key) => !units.isOptional(props[key])),
    properties: Object.fromEntries(Object.entries(props).map(([key, codec]) => [key, schemaOf(codec)])),
  }),
};

function schemaOf(codec) {
  if (codec.ifPresent) return schemaOf(codec.ifPresent);
  if (codec.orNull) return { anyOf: [schemaOf(codec.orNull), { type: 'null' }] };
  return leaves.get(codec) ?? byTag[codec._tag](codec);
}

function schemaText(format) {
  const factCodecs = [...codecs[format].values()];
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: `A line of events.jsonl, format ${format}`,
    ...schemaOf(Envelope),
    oneOf: factCodecs.map(({ name }) => ({ $ref: `#/definitions/${name}` })),
    definitions: Object.fromEntries(factCodecs.map((codec) => [codec.name, schemaOf(codec)])),
  };
  return `${JSON.stringify(schema, null, 2)}\n`;
}

test('the published schema of events equals the codecs (vitest --update writes it)', async () => {
  await expect(schemaText(2)).toMatchFileSnapshot('../../../docs/schemas/events.schema.json');
});

test('the codecs of format 1 still give the schema that 0.1.0 published', () => {
  expect(createHash('sha256').update(schemaText(1)).digest('hex')).toBe(
    'e7198ffcb76596451a64afd5d2eb5105459e8c2f83df4797b3f39940ade11d50',
  );
});
