import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { judgeCharge, pricingUnder } from '../src/tariff/pricing.js';

const listOf = (lines, top = {}) => ({
  name: 'Test',
  tolerance: 0,
  estimateSlack: 0.3,
  ...top,
  lines: lines.map((line) => ({ name: 'Line', ...line })),
});

const rideOf = (facts = {}) => ({
  date: '2019-03-23',
  weekday: 'Sat',
  clock: 12 * 3600,
  from: { id: '132', name: 'JFK Airport' },
  to: null,
  party: 1,
  seconds: 180,
  metres: 1000,
  estimated: false,
  directSeconds: 180,
  directMetres: 1000,
  directEstimated: false,
  legs: [{ metres: 1000, seatsTaken: 1 }],
  legsEstimated: false,
  shared: false,
  firstOfDay: true,
  columns: {},
  ...facts,
});

const price = (lines, facts, top) => pricingUnder(listOf(lines, top), 10_000)(rideOf(facts));
const amounts = (...args) => price(...args).micros?.map((micros) => micros / 1e6);

const TOWN = [
  { add: 1.5 },
  { add: 0.8, per: 'km', of: 'direct' },
  { add: 0.1, per: 'minute' },
  { percent: -25, when: { shared: true } },
  { add: 1, when: { hours: ['22:00-06:00'] } },
  { atLeast: 3 },
  { roundUp: 0.1 },
];

test('lines apply in order to a running total', () => {
  const { lines } = price(TOWN, { shared: true, clock: 23 * 3600, directMetres: 4000, seconds: 720 });
  expect(lines.map((line) => line.totalMicros[0] / 1e6)).toEqual([1.5, 4.7, 5.9, 4.425, 5.425, 5.425, 5.5]);
  expect(lines[1]).toMatchObject({ quantity: [4, 4], rate: [0.8, 0.8], effectMicros: [3_200_000, 3_200_000] });
  expect(amounts(TOWN)).toEqual([3, 3]);
});

test.each([
  ['a half that binary numbers miss goes up', [{ add: 1.005 }], {}, [1.01, 1.01]],
  ['a half below 0 goes up too', [{ add: -1.005 }], {}, [-1, -1]],
  ['a band', [{ add: 2, per: 'km', after: 1, upTo: 3 }], { metres: 5000 }, [4, 4]],
  ['a band not reached', [{ add: 2, per: 'km', after: 2 }], {}, [0, 0]],
  ['steps count from the band', [{ add: 1, per: 'km', after: 0.3, step: 0.5 }], { metres: 900 }, [1, 1]],
  ['0.4 recorded miles are two steps', [{ add: 2.5, per: 'mile', step: 0.2 }], { metres: 643.738 }, [1, 1]],
  ['a millimetre more begins a third', [{ add: 2.5, per: 'mile', step: 0.2 }], { metres: 643.739 }, [1.5, 1.5]],
  ['0.79 recorded miles make a half cent', [{ add: 2.5, per: 'mile' }], { metres: 1271.382 }, [1.98, 1.98]],
  ['further people', [{ add: 0.5, per: 'person', after: 1 }], { party: 3 }, [1, 1]],
  ['an estimate is a range', [{ add: 1, per: 'km' }], { estimated: true }, [1, 1.3]],
  ['a rebate on an estimate', [{ add: 5 }, { add: -1, per: 'km' }], { estimated: true }, [3.7, 4]],
  ['a routed direct length is none', [{ add: 1, per: 'km', of: 'direct' }], { estimated: true }, [1, 1]],
  ['a flat fare closes a range', [{ add: [0, 9] }, { set: 52 }], {}, [52, 52]],
  ['a surge factor', [{ add: 4 }, { times: { column: 'x' } }], { columns: { x: '1,25' } }, [5, 5]],
  ['a toll with its sign', [{ add: { column: 'x' } }], { columns: { x: '$5.76' } }, [5.76, 5.76]],
])('%s', (_, lines, facts, expected) => expect(amounts(lines, facts)).toEqual(expected));

test.each([
  [{ hours: ['22:00-06:00'] }, { clock: 22 * 3600 }, true],
  [{ hours: ['22:00-06:00'] }, { clock: 6 * 3600 }, false],
  [{ hours: ['07:00-09:00', '16:00-24:00'] }, { clock: 86_399.5 }, true],
  [{ days: ['Sat'] }, {}, true],
  [{ days: ['Sat'], notOn: ['2019-03-23'] }, {}, false],
  [{ dates: ['2019-03-01/2019-03-23'] }, {}, true],
  [{ from: ['jfk airport'] }, {}, true],
  [{ from: ['132'], firstOfDay: false }, {}, false],
  [{ to: ['1'], shared: true }, {}, false],
  [{ column: { code: ['10'] } }, { columns: { code: '10.0' } }, true],
  [{ column: { code: ['1'] } }, { columns: { code: '10' } }, false],
  [{ column: { code: ['1'] } }, {}, false],
  [{ column: { constructor: [''] } }, {}, true],
])('when %j, for %j: %s', (when, facts, holds) => expect(amounts([{ add: 1, when }], facts)[0]).toBe(Number(holds)));

test.each([
  [{ add: { column: 'toll' } }, {}, 'a number in the column toll, which is empty'],
  [{ add: { column: 'toll' } }, { columns: { toll: '1,250' } }, 'a number in the column toll, which holds "1,250"'],
  [{ round: { column: 'x' } }, { columns: { x: '0' } }, 'a number above 0 in the column x, which holds "0"'],
  [{ add: { column: 'x' } }, { columns: { x: '1e30' } }, 'values that keep the total under 9 billion'],
  [{ add: 1, per: 'km' }, { metres: null }, "the ride's length"],
  [{ add: 1, when: { to: ['1'] } }, {}, 'the zone of the drop-off'],
])('%j has no price for %j', (line, facts, lacks) =>
  expect(price([{ add: 1 }, line], facts)).toMatchObject({ lacks, micros: null, lines: { length: 1 } }),
);

test('a tariff may say what a missing value stands for', () =>
  expect(amounts([{ add: { column: 'toll' } }], {}, { ifMissing: { toll: '2' } })).toEqual([2, 2]));

test('the verdict is the first that holds', () => {
  const list = listOf([{ add: [2, 3] }, { add: 1, per: 'km' }], { tolerance: 0.5, covers: { shared: false } });
  const judged = (charge, facts) =>
    Object.values(judgeCharge(charge && charge * 1e6, pricingUnder(list, 10_000)(rideOf(facts)), list));
  expect(judged(null, { shared: true })).toEqual(['unchecked', null]);
  expect(judged(9, { shared: true, metres: null })).toEqual(['not_covered', null]);
  expect(judged(9, { metres: null })).toEqual(['unchecked', null]);
  expect([0, 2.5, 3.5, 4.5, 4.75].map((charge) => judged(charge))).toEqual([
    ['undercharged', -3e6],
    ['ok', -500_000],
    ['ok', 0],
    ['ok', 500_000],
    ['overcharged', 750_000],
  ]);
});

describe('against a naive calculation in reduced fractions of the currency', () => {
  const gcd = (a, b) => (b === 0n ? (a < 0n ? -a : a) : gcd(b, a % b));
  const q = (n, d = 1n) => [BigInt(n) / gcd(BigInt(n), BigInt(d)), BigInt(d) / gcd(BigInt(n), BigInt(d))];
  const sum = ([a, b], [c, d]) => q(a * d + c * b, b * d);
  const product = ([a, b], [c, d]) => q(a * c, b * d);
  const quotient = (x, [c, d]) => product(x, [d, c]);
  const less = (x, y) => sum(x, product(y, q(-1)));
  const order = (x, y) => Math.sign(Number(less(x, y)[0]));
  const least = (...all) => all.toSorted(order)[0];
  const most = (...all) => all.toSorted(order).at(-1);
  const floor = ([n, d]) => q((n - (((n % d) + d) % d)) / d);
  const upTo = (x, unit) => product(product(floor(quotient(product(x, q(-1)), unit)), q(-1)), unit);
  const roundTo = (x, unit) => product(floor(sum(quotient(x, unit), q(1, 2))), unit);
  const written = (number) => q(number.toFixed(8).replace('.', ''), 1e8);
  const MILLIONTH = q(1, 1e6);

  function unitsOf(line, ride, slack) {
    const shares = ride.legs.map((leg) => product(written(leg.metres), q(ride.party, leg.seatsTaken)));
    const metres = { ride: written(ride.metres), direct: written(ride.directMetres), share: shares.reduce(sum) }[
      line.of
    ];
    const seconds = written(line.of === 'direct' ? ride.directSeconds : ride.seconds);
    const miles = quotient(metres, written(1609.344));
    const recorded = roundTo(miles, q(1, 1000));
    const wasRecorded = order(roundTo(product(recorded, written(1609.344)), q(1, 1000)), metres) === 0;
    const units = {
      km: quotient(metres, q(1000)),
      mile: wasRecorded ? recorded : miles,
      minute: quotient(seconds, q(60)),
      hour: quotient(seconds, q(3600)),
      person: q(ride.party),
    }[line.per];
    const loose =
      ['km', 'mile'].includes(line.per) &&
      { ride: ride.estimated, direct: ride.directEstimated, share: ride.legsEstimated }[line.of];
    return [units, loose ? sum(units, product(units, written(slack))) : units].map((all) => {
      const band = most(q(0), less(least(all, written(line.upTo ?? 1e9)), written(line.after ?? 0)));
      return line.step ? upTo(band, written(line.step)) : band;
    });
  }

  function naive({ lines, estimateSlack }, ride, minorUnit) {
    let totals = [q(0), q(0)];
    for (const { when, ...line } of lines) {
      if (when && when.shared !== ride.shared) continue;
      const [operation, operand] = Object.entries(line)[1];
      const rates = [operand.column ? Number(ride.columns.x) : operand].flat().map(written);
      const units = line.per ? unitsOf(line, ride, estimateSlack) : [q(1)];
      const effects = (total, x) =>
        ({
          add: () => units.map((quantity) => product(x, quantity)),
          percent: () => [product(total, quotient(x, q(100)))],
          times: () => [less(product(total, x), total)],
          atLeast: () => [less(most(total, x), total)],
          atMost: () => [less(least(total, x), total)],
          set: () => [less(x, total)],
          round: () => [less(roundTo(total, x), total)],
          roundUp: () => [less(upTo(total, x), total)],
        })[operation]();
      const all = totals.flatMap((total) =>
        rates.flatMap((x) => effects(total, x).map((effect) => sum(total, roundTo(effect, MILLIONTH)))),
      );
      totals = [least(...all), most(...all)];
    }
    const micros = (amount) => Number(quotient(amount, MILLIONTH)[0]);
    return { total: totals.map(micros), micros: totals.map((total) => micros(roundTo(total, q(minorUnit, 1e6)))) };
  }

  const amount = (min, max) =>
    fc
      .constantFrom(1, 100, 1000, 1e8)
      .chain((scale) => fc.integer({ min: Math.ceil(min * scale), max: max * scale }).map((n) => n / scale));
  const measure = (max) => fc.integer({ min: 0, max: max * 1000 }).map((n) => n / 1000);
  const operand = (min, max) => fc.oneof(amount(min, max), amount(min, max), fc.constant({ column: 'x' }));
  const range = fc.tuple(amount(-2, 5), amount(-2, 5)).map((ends) => ends.sort((a, b) => a - b));
  const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
  const add = fc.oneof(operand(-2, 9), range);
  const metered = (per, of) =>
    fc.record({
      add,
      per,
      of,
      after: sometimes(amount(0, 5)),
      upTo: sometimes(amount(5, 20)),
      step: sometimes(amount(0.01, 2)),
    });
  const operation = fc.oneof(
    { weight: 4, arbitrary: metered(fc.constantFrom('km', 'mile'), fc.constantFrom('ride', 'direct', 'share')) },
    { weight: 2, arbitrary: metered(fc.constantFrom('minute', 'hour', 'person'), fc.constantFrom('ride', 'direct')) },
    fc.record({ add }),
    fc.record({ percent: operand(-150, 150) }),
    fc.record({ times: operand(-2, 3) }),
    ...['atLeast', 'atMost', 'set'].map((name) => fc.record({ [name]: operand(0, 20) })),
    ...['round', 'roundUp'].map((name) => fc.record({ [name]: operand(1e-8, 2) })),
  );
  const line = fc
    .tuple(operation, sometimes(fc.record({ shared: fc.boolean() })))
    .map(([what, when]) => ({ ...what, when }));
  const ride = fc.record({
    party: fc.integer({ min: 1, max: 3 }),
    seconds: measure(4000),
    metres: fc.oneof(
      measure(20_000),
      fc.nat(1200).map((hundredths) => Math.round(hundredths * 16_093.44) / 1000),
    ),
    estimated: fc.boolean(),
    directSeconds: measure(4000),
    directMetres: measure(20_000),
    directEstimated: fc.boolean(),
    legsEstimated: fc.boolean(),
    legs: fc.array(fc.record({ metres: measure(5000), seatsTaken: fc.integer({ min: 3, max: 12 }) }), { minLength: 1 }),
    shared: fc.boolean(),
    columns: fc.record({ x: amount(0.01, 3).map(String) }),
  });

  test('every price is the same, to the millionth', () =>
    fc.assert(
      fc.property(
        fc.array(line, { minLength: 1, maxLength: 7 }),
        ride,
        amount(0, 1),
        fc.constantFrom(1000, 10_000, 1e6),
        (lines, facts, estimateSlack, unit) => {
          const list = listOf(lines, { estimateSlack });
          const priced = pricingUnder(list, unit)(rideOf(facts));
          expect({ total: priced.lines.at(-1).totalMicros, micros: priced.micros }).toEqual(
            naive(list, rideOf(facts), unit),
          );
        },
      ),
      { numRuns: 1000 },
    ));
});
