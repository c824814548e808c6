import fc from 'fast-check';
import { expect, test } from 'vitest';
import { axesIn, combinations } from '../src/plan/axes.js';
import { Warnings } from '../src/plan/plan.js';

test.each([
  ['k=1, 2 ,3', ['1', '2', '3']],
  ['k=[31],[31, 21],null', ['[31]', '[31, 21]', 'null']],
  ['k={a: 1, b: "},"},{}', ['{a: 1, b: "},"}', '{}']],
  ["k=o'clock.csv,d'oro.csv,'a,b.csv'", ["o'clock.csv", "d'oro.csv", "'a,b.csv'"]],
  ['k=07:15,a=b', ['07:15', 'a=b']],
])('%s has the values %j', (text, values) => expect(axesIn([text])).toEqual([{ key: 'k', values }]));

test('any text can be a value, in quotes', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.string(), { minLength: 1 }), (texts) => {
      const values = texts.map((text) => JSON.stringify(text));
      expect(axesIn([`k=${values}`])[0]?.values).toEqual(values);
    }),
  );
});

test('the last key changes fastest', () => {
  expect(combinations(axesIn(['a=1,2', 'b=x,y'])).map(String)).toEqual(['1,x', '1,y', '2,x', '2,y']);
});

test('warnings that differ only in their numbers are told once', () => {
  const warnings = new Warnings();
  warnings.add('a1.csv: 2 of 250 rows are unroutable (2 off_map).', 'seed=1');
  warnings.add('a1.csv: 1 of 1,000 rows are unroutable (1 same_place).', 'seed=2');
  warnings.add('a2.csv: 3 of 250 rows are unroutable (3 off_map).', 'seed=1');
  warnings.add('a2.csv: 3 of 250 rows are unroutable (3 off_map).', 'seed=2');
  expect(warnings.all()).toEqual([
    'a1.csv: 2 of 250 rows are unroutable (2 off_map). That is with seed=1; other runs have the like, with their own numbers.',
    'a2.csv: 3 of 250 rows are unroutable (3 off_map).',
  ]);
});
