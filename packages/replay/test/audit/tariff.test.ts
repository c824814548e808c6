import { InputError } from '@shuttles/core';
import { damaged } from '#testing/damaged-bytes.ts';
import fc from 'fast-check';
import { lastValueFrom, mergeAll, toArray } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { parseTariff, streamBatches, tariffReceiptOf, toPriceChanges, toTariffComparison } from '../../src/index.js';
import { toTariffLedger, toTariffReceipts } from '../../src/index.js';
import { TariffKeys } from '../../src/tariff/tariff-keys.js';
import { asImport, detour, load, randomCase, simulated } from './runs.js';

const all = (run, ...operators) => lastValueFrom(streamBatches(run).pipe(...operators, mergeAll(), toArray()));
const tariffOf = (...lines) => parseTariff(JSON.stringify({ lines }));

describe('a tariff file', () => {
  const SOUND = `name: Town
currency: eur
covers: { column: { code: [1, 2.0, true] } }
lines:
  - { name: Base, add: 1.50 }
  - name: Distance
    add: [0, "0.80"]
    per: KM
    when:
      hours: 7:00 - 24:00
      days: [Fri-Mon, wednesday]
      notOn: 2020-12-24/2020-12-26
      from: 007
  - { times: { column: surge } }
`;

  test('is read into plain lists, with its defaults', () => {
    const when = {
      hours: ['07:00-24:00'],
      days: ['Fri', 'Sat', 'Sun', 'Mon', 'Wed'],
      notOn: ['2020-12-24/2020-12-26'],
      from: ['007'],
    };
    expect(parseTariff(SOUND)).toStrictEqual({
      name: 'Town',
      currency: 'EUR',
      covers: { column: { code: ['1', '2.0', 'true'] } },
      tolerance: 0,
      estimateSlack: 0.3,
      lines: [
        { name: 'Base', add: 1.5 },
        { name: 'Distance', add: [0, 0.8], per: 'km', when },
        { name: 'Line 3', times: { column: 'surge' } },
      ],
    });
    expect(parseTariff(JSON.stringify(parseTariff(SOUND)))).toStrictEqual(parseTariff(SOUND));
  });

  test.each([
    ['add: 1.50', 'ad: 1.50', 'line 5, ad: there is no such key.\nDid you mean add?'],
    ['add: 1.50', 'add: 1,50', 'line 5: a comma ends the value here.\nWrite amounts with a decimal point'],
    ['add: 1.50', 'add: €1.50', 'line 5, add: "€1.50" cannot be used here.\nWrite a number'],
    [', add: 1.50', '', 'line 5: this line does nothing.\nGive it one of add, percent'],
    ['add: 1.50', 'add: 1, atMost: 2', 'line 5: this line has both add and atMost.\nMake two lines'],
    ['add: 1.50', 'percent: 5, per: km', 'line 5: per does not go with percent'],
    ['add: 1.50', 'add: 1, step: 2', 'line 5: step needs a unit'],
    ['add: 1.50', 'add: 1, per: minute, of: share', 'line 5: only a length can be shared'],
    ['add: 1.50', 'add: 1, per: km, after: 3, upTo: 2', 'line 5: no unit lies in this band'],
    ['add: 1.50', 'round: 0', 'line 5, round: 0 cannot be used here'],
    ['add: 1.50', 'percent: [1, 2]', 'line 5, percent: a list cannot be used here'],
    ['{ name: Base, add: 1.50 }', 'Base', 'line 5: "Base" is not a section of keys'],
    ['[0, "0.80"]', '[1, 0]', 'line 7, add: this is not a range'],
    ['KM', 'yard', 'line 8, per: "yard" cannot be used here.\nWrite one of "km", "mile"'],
    ['7:00 - 24:00', '22-06', 'line 10, hours: "22-06" cannot be used here.\nWrite two different times of day'],
    ['wednesday', 'Mittwoch', 'line 11, days: "Mittwoch" cannot be used here'],
    ['2020-12-24/', '2020-02-30/', 'line 12, notOn: '],
    ['true]', '{ a: 1 }]', 'line 3, code: a section of keys cannot be used here'],
    ['eur', 'euro', 'line 2, currency: "euro" cannot be used here'],
    ['    per', '   per', 'line 8: this is not valid YAML'],
    [/lines:[^]*/, '', 'lines: this key is missing'],
    [/[^]*/, '', 'the file is empty'],
  ])('with %s made "%s" is refused', (sound, wrong, message) =>
    expect(() => parseTariff(SOUND.replace(sound, wrong), 'town.yaml')).toThrow(message),
  );

  test('that is damaged is read or refused, and nothing else', () =>
    fc.assert(
      fc.property(damaged(SOUND), (bytes) => {
        try {
          expect(TariffKeys.is(parseTariff(Buffer.from(bytes).toString()))).toBe(true);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
    ));

  test('has the published JSON Schema (vitest --update writes it)', () =>
    expect(`${JSON.stringify(TariffKeys.schema, null, 2)}\n`).toMatchFileSnapshot(
      '../../../../docs/schemas/tariff.schema.json',
    ));
});

test("the report's rule as a tariff gives every fare that no quote capped, and the index gives the same receipts", () =>
  fc.assert(
    fc.asyncProperty(randomCase(), async (given) => {
      const run = await load(simulated(given));
      const tariff = tariffOf({ add: given.costPerKm, per: 'km', of: 'share' }, { add: 0, when: { firstOfDay: true } });
      const receipts = await all(run, toTariffReceipts(run, tariff));
      expect(receipts.map(({ passenger }) => passenger).sort()).toEqual(run.passengerIds().toSorted());
      for (const receipt of receipts) {
        expect(tariffReceiptOf(run, tariff, receipt.passenger)).toEqual(receipt);
        if (receipt.status !== 'delivered') continue;
        const { fareMicros } = run.eventAt(receipt.events.last);
        // A leg's odd millionths go to whole seats.
        const slack = (receipt.events.legs.length + 1) * (receipt.ride.party + 1);
        expect(Math.abs(receipt.price.lines[0].totalMicros[0] - fareMicros)).toBeLessThanOrEqual(slack);
      }
    }),
    { numRuns: 30 },
  ));

test('the ledger accounts for every row, charge and line', async () => {
  const run = await load(detour());
  const tariff = tariffOf(
    { name: 'Direct', add: 1, per: 'km', of: 'direct' },
    { name: 'Shared', percent: -10, when: { shared: true } },
  );
  const [ledger] = await all(
    run,
    toTariffReceipts(run, tariff),
    toTariffLedger(run, tariff, { by: 'vehicle', worst: 1 }),
  );

  expect(ledger).toMatchObject({
    rows: 3,
    verdicts: { ok: 0, overcharged: 1, undercharged: 1, not_covered: 0, unchecked: 1 },
    chargeMicros: 7_200_000,
    overMicros: 1_000_000,
    underMicros: 640_000,
    uncheckedReasons: { 'no ride: gave up': 1 },
    lines: [
      { name: 'Direct', rides: 2, micros: [7_600_000, 7_600_000] },
      { name: 'Shared', rides: 2, micros: [-760_000, -760_000] },
    ],
    revenueMicros: [6_840_000, 6_840_000],
    groups: [
      { group: '1', rows: 2 },
      { group: '', rows: 1 },
    ],
    flagged: [{ passenger: 'A', lowMicros: 5_400_000, differenceMicros: 1_000_000 }],
  });
});

test("an import is judged by the operator's charge, and an estimated length is a range", async () => {
  const run = await load(asImport(detour(), 'estimated'));
  const { chargeMicros, price } = tariffReceiptOf(run, tariffOf({ add: 1, per: 'km' }), 'B');
  expect([chargeMicros, price.micros]).toEqual([5_000_000, [1_600_000, 2_080_000]]);
});

test('two tariffs are compared by who gains and who loses', async () => {
  const run = await load(detour());
  const tariffs = [tariffOf({ add: 1, per: 'km', of: 'share' }), tariffOf({ add: 3 })];
  const [comparison] = await all(run, toPriceChanges(run, tariffs), toTariffComparison(run, tariffs, { worst: 5 }));

  expect(comparison).toMatchObject({
    rides: 2,
    neither: 1,
    firstMicros: [7_200_000, 7_200_000],
    secondMicros: [6_000_000, 6_000_000],
    largestGains: [{ passenger: 'A', changeMicros: -3_400_000 }],
    largestLosses: [{ passenger: 'B', changeMicros: 2_200_000 }],
  });
});

test.each([
  ['currency: USD\nlines: [{ add: 1 }]', 'the run is in EUR, and the tariff "Tariff" in USD'],
  ['lines: [{ add: 1, when: { days: Sun } }]', 'the run has no dates'],
  ['lines: [{ add: { column: toll } }]', 'the run has no column "toll"'],
])('a tariff that cannot fit the run is an error: %s', async (text, message) => {
  const run = await load(detour());
  expect(() => toTariffReceipts(run, parseTariff(text))).toThrow(message);
});
