import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatAddress, parseAddress, passengerGroups, tabs } from '../src/session/address.js';

const text = fc.option(fc.string({ unit: 'grapheme', minLength: 1 }), { nil: undefined });
const view = fc.record({
  tab: fc.constantFrom(...tabs),
  group: fc.constantFrom(...passengerGroups),
  type: fc.constantFrom(undefined, 'LegRepriced'),
  passenger: text,
  shuttle: text,
  ofPassenger: text,
  ofShuttle: text,
  search: text,
  inspecting: fc.boolean(),
});
const position = fc.oneof(
  fc.nat().map((seq) => ({ seq })),
  fc.nat(900_000_000).map((milliseconds) => ({ time: milliseconds / 1000 })),
);

test('an address gives back the view and the moment', () => {
  fc.assert(
    fc.property(view, position, (chosen, at) => {
      const wanted = { ...chosen, inspecting: chosen.inspecting && 'seq' in at };
      const { hash } = new URL(formatAddress(wanted, at), 'file:///run.html');
      expect(parseAddress(hash)).toEqual({ view: wanted, position: at });
    }),
  );
});

test('a short address written by hand opens the view that it implies', () => {
  expect(parseAddress('#passenger=007&at=07:30')).toMatchObject({
    view: { tab: 'fares', passenger: '007' },
    position: { time: 27_000 },
  });
});

test('what makes no sense is left at its default', () => {
  expect(parseAddress('#tab=x&group=constructor&type=Nothing&seq=-1&at=noon&%')).toEqual({
    view: { tab: 'overview', group: 'all', inspecting: false },
    position: undefined,
  });
});
