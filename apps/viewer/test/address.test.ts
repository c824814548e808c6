import fc from 'fast-check';
import { expect, test } from 'vitest';
import { passengerGroups } from '../src/queries/overview.js';
import { formatAddress, parseAddress, tabs } from '../src/session/address.js';

const NEW_YORK = { date: '2019-11-01', timeZone: 'America/New_York' };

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
  when: text,
  inspecting: fc.boolean(),
});
const position = fc.oneof(
  fc.nat().map((seq) => ({ seq })),
  fc.nat(900_000_000).map((milliseconds) => ({ time: milliseconds / 1000 })),
);

test('an address gives back the view and the moment', () => {
  fc.assert(
    fc.property(view, position, fc.constantFrom(undefined, NEW_YORK), (chosen, at, calendar) => {
      const wanted = { ...chosen, inspecting: chosen.inspecting && 'seq' in at };
      const { hash } = new URL(formatAddress(wanted, at, calendar), 'file:///run.html');
      expect(parseAddress(hash, calendar)).toEqual({ view: wanted, position: at });
    }),
  );
});

test('a dated run has local times in its address, but for the hour that comes twice', () => {
  const { view } = parseAddress('');
  const at = (hours: number) => formatAddress(view, { time: hours * 3600 }, NEW_YORK).split('at=')[1];
  expect([49.5, 50.5, 51.5].map(at)).toEqual(['2019-11-03T01:30:00', '181800', '2019-11-03T02:30:00']);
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
