import fc from 'fast-check';
import { expect, test } from 'vitest';
import { settleFare } from '../src/fares.js';
import { defaultSettings, formatClock, formatMoney, parseClock, priceLeg } from '../src/index.js';

const { tariff } = defaultSettings;
const stretch = (metres) => ({ from: 0, to: 1, metres, seconds: 1 });
const riders = (...parties) => parties.map((party, index) => ({ id: `p${index}`, party }));

test('the odd millionths go to the earliest seats', () => {
  expect(priceLeg(stretch(1000), riders(1, 1, 1), tariff).sharesMicros).toEqual([333_334, 333_333, 333_333]);
  expect(priceLeg(stretch(0.011), riders(2, 2), tariff).sharesMicros).toEqual([6, 5]);
});

test('nobody pays for an empty leg', () => {
  expect(priceLeg(stretch(1000), [], tariff)).toEqual({
    ...stretch(1000),
    costMicros: 0,
    riders: [],
    sharesMicros: [],
  });
});

test('shares add up to the cost, whatever the parties and the tariff', () =>
  fc.assert(
    fc.property(
      fc.nat(1e8),
      fc.nat(1e4),
      fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 1 }),
      (mm, cents, parties) => {
        const leg = priceLeg(stretch(mm / 1000), riders(...parties), { ...tariff, costPerKm: cents / 100 });
        expect(leg.sharesMicros.reduce((sum, share) => sum + share)).toBe(leg.costMicros);
      },
    ),
  ));

test('a fare is rounded once, halves up, after any credit', () => {
  expect(settleFare({ owedMicros: 1_665_000, promises: null }, tariff)).toEqual({
    fareMicros: 1_665_000,
    creditMicros: 0,
    roundingMicros: 5000,
    chargedMicros: 1_670_000,
  });
  expect(settleFare({ owedMicros: 3_000_000, promises: { quoteMicros: 1_664_999 } }, tariff)).toEqual({
    fareMicros: 3_000_000,
    creditMicros: 1_335_001,
    roundingMicros: -4999,
    chargedMicros: 1_660_000,
  });
});

test('money is written in the minor unit of its currency', () => {
  expect([10_000, 1_000_000, 1000].map((minorUnitMicros) => formatMoney(1_005_000, { minorUnitMicros }))).toEqual([
    '1.01',
    '1',
    '1.005',
  ]);
  expect(formatMoney(-333)).toBe('-0.000333');
});

test('a clock time reads back, also on a later day', () => {
  expect([26_100, 90_630].map(formatClock)).toEqual(['07:15:00', '25:10:30']);
  expect(['7:15', '25:10:30.5', '60', '07:60', '-1', ''].map(parseClock)).toEqual([
    26_100,
    90_630.5,
    60,
    undefined,
    undefined,
    undefined,
  ]);
});
