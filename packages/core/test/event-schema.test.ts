import { expect, test } from 'vitest';
import { Envelope, factCodecs } from '../src/events/event.js';
import * as units from '../src/units.js';

const amount = { type: 'number', minimum: 0 };
const count = { type: 'integer', minimum: 0 };
const id = { type: 'string', minLength: 1 };

const leaves = new Map<unknown, object>([
  [units.Finite, { type: 'number' }],
  [units.Amount, amount],
  [units.Count, count],
  [units.PositiveCount, { type: 'integer', minimum: 1 }],
  [units.Sha256, { type: 'string', minLength: 64, maxLength: 64 }],
  [units.Metres, { ...amount, description: 'metres' }],
  [units.Seconds, { ...amount, description: 'seconds' }],
  [units.Micros, { type: 'integer', description: 'millionths of the currency unit' }],
  [units.NodeIndex, { ...count, description: 'a position in the nodes of network.json' }],
  [units.PassengerId, id],
  [units.ShuttleId, id],
]);

const byTag = {
  StringType: () => ({ type: 'string' }),
  BooleanType: () => ({ type: 'boolean' }),
  AnyDictionaryType: () => ({ type: 'object' }),
  LiteralType: ({ value }) => ({ const: value }),
  KeyofType: ({ keys }) => ({ enum: Object.keys(keys) }),
  ArrayType: ({ type }) => ({ type: 'array', items: schemaOf(type) }),
  DictionaryType: ({ codomain }) => ({ type: 'object', additionalProperties: schemaOf(codomain) }),
  InterfaceType: ({ props }) => ({
    type: 'object',
    required: Object.keys(props),
    properties: Object.fromEntries(Object.entries(props).map(([key, codec]) => [key, schemaOf(codec)])),
  }),
};

function schemaOf(codec) {
  if (codec.orNull) return { anyOf: [schemaOf(codec.orNull), { type: 'null' }] };
  return leaves.get(codec) ?? byTag[codec._tag](codec);
}

test('the published schema of events equals the codecs (vitest --update writes it)', async () => {
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'A line of events.jsonl, format 1',
    ...schemaOf(Envelope),
    oneOf: factCodecs.map(({ name }) => ({ $ref: `#/definitions/${name}` })),
    definitions: Object.fromEntries(factCodecs.map((codec) => [codec.name, schemaOf(codec)])),
  };

  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot('../../../docs/schemas/events.schema.json');
});
