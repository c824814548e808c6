import { InputError } from '@shuttles/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nextBreak } from '../../src/index.js';
import { findCondition, parseCondition } from '../../src/internal.js';
import { busyCase, record } from './recorded.js';

const idsWhere = (items, holds) => [...items.values()].filter(holds).map((item) => item.id ?? item.request.passenger);
const once = (holds: boolean) => (holds ? ['it'] : []);

/** Each condition, and the things for which it holds, in plain JavaScript. */
const conditions = {
  'passengers.*.fareMicros > 900_000': ({ passengers }) => idsWhere(passengers, (one) => one.fareMicros > 900_000),
  'passengers.*.status = waiting && time - passengers.*.request.appears >= 100': ({ passengers, time }) =>
    idsWhere(passengers, (one) => one.status === 'waiting' && time - one.request.appears >= 100),
  'not (shuttles.*.riders.length<3 or shuttles.*.id == 2)': ({ shuttles }) =>
    idsWhere(shuttles, ({ id, riders }) => riders.length >= 3 && id !== '2'),
  'shuttles.*.riders.*.owedMicros > 200000': ({ shuttles }) =>
    [...shuttles.values()].flatMap(({ riders }) => idsWhere(riders, (rider) => rider.owedMicros > 200_000)),
  'passengers."p7".status != "riding" or passengers.length > 40 and time > 00:15': ({ passengers, time }) =>
    once((passengers.get('p7')?.status ?? 'riding') !== 'riding' || (passengers.size > 40 && time > 900)),
  'event.type == OfferAccepted and event.score > 500': (_, event) =>
    event?.type === 'OfferAccepted' && event.score > 500 ? [event.seq] : [],
};

test('a condition stops where it becomes true, at the same events in both directions', () => {
  const { open, states, events } = record(busyCase(250));
  const run = open();
  expect(run.length).toBeGreaterThan(2500);
  for (const [when, holdsFor] of Object.entries(conditions)) {
    const held = states.map((state, seq) => holdsFor(state, events[seq - 1]));
    const hits = events.map(({ seq }) => seq).filter((seq) => held[seq].some((id) => !held[seq - 1].includes(id)));
    expect(hits.length, when).toBeGreaterThan(0);
    for (const from of [1, hits[0], hits[hits.length >> 1], 1500, hits.at(-1), run.length]) {
      expect(nextBreak(run, { when }, from, 1), when).toBe(hits.find((seq) => seq > from));
      expect(nextBreak(run, { when }, from, -1), when).toBe(hits.findLast((seq) => seq < from));
    }
  }
});

test('a search gives the values that met the condition, or the paths that never had one', () => {
  const { open, events } = record(busyCase(10));
  const { seq, quotes } = events.find(({ type }) => type === 'FaresQuoted');
  const search = (text: string) => findCondition(open(), parseCondition(text), 1, 1);
  expect(search('passengers.*.fareMicros >= 0')).toEqual({
    seq,
    values: [{ path: ['passengers', quotes[0].passenger, 'fareMicros'], value: quotes[0].fareMicros }],
    unseen: [],
  });
  expect(search('time < 0 and totals.late > 0 or not passengers.*.fare > 0')).toEqual({
    seq: undefined,
    values: [],
    unseen: ['passengers.*.fare'],
  });
  expect(search('totals.constructor.name == Object or totals.__proto__ != null').seq).toBeUndefined();
});

test.each([
  ['', /a path or a value should come at its end/],
  ['time', /a comparison should come at its end/],
  ['(time > 1', /a closing bracket/],
  ['time > 1 1', /where it has "1"/],
  ['passenger.*.fareMicros > 1', /neither a path nor a value.*starts with/s],
  ['fare > 1', /two fixed values/],
  ['time > noon', /only numbers and times/],
  ['process.exit(1)', /neither a path nor a value/],
  ['('.repeat(5000), /limit of 1000/],
])('the condition %# is refused', (text, message) => {
  expect(() => parseCondition(text)).toThrow(message);
});

test('any text is a condition or an InputError', () => {
  const word = fc.constantFrom(...'time . * " \' \\ ( ) > = ! + - 1 07:00 9:99 and not passengers'.split(' '), ' ');
  fc.assert(
    fc.property(fc.array(word, { maxLength: 12 }), (words) => {
      try {
        parseCondition(words.join(''));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 1000 },
  );
});
