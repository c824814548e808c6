import { describe, expect, it } from 'vitest';
import { examplePassenger, ledgerCsv } from '../../src/audit/ledger.js';
import { ledgerOf, receiptOf, routesOf } from '../../src/index.js';
import { asImport, cancellation, detour, load, onStreet, project, randomCase, simulated, trip } from './runs.js';
import fc from 'fast-check';

const receipt = async (run, passenger) => receiptOf(await load(run), passenger);
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe('a receipt', () => {
  it('derives a fare leg by leg, and says what moved the price', async () => {
    expect(await receipt(detour(), 'A')).toMatchObject({
      ...{ status: 'delivered', shuttle: '1', fareMicros: 6_400_000, chargedMicros: 6_400_000, savingMicros: -400_000 },
      flags: ['above_quote', 'above_solo'],
      legs: [
        { from: 'n0', to: 'n1', metres: 1000, costMicros: 1_000_000, riders: ['A'], shareMicros: 1_000_000 },
        { from: 'n1', to: 'n7', metres: 1600, costMicros: 1_600_000, riders: ['A', 'B'], shareMicros: 800_000 },
        { from: 'n7', to: 'n6', metres: 4600, costMicros: 4_600_000, riders: ['A'], shareMicros: 4_600_000 },
      ],
      quotes: [
        { time: 0, fareMicros: 6_000_000, cause: 'joining', explanation: 'the first price' },
        { time: 100, fareMicros: 6_400_000, explanation: 'passenger B joined, making the ride 1.20 km longer' },
      ],
    });
  });

  it("leaves out others' prices and legs that this passenger only caused", async () => {
    const { quotes, legs } = await receipt(detour(), 'B');
    expect(quotes).toMatchObject([{ fareMicros: 800_000, repricings: [expect.any(Number)] }]);
    expect(legs).toHaveLength(1);
  });

  it('shows seats, odd millionths and rounding', async () => {
    const run = onStreet([trip('A', 0, 1), trip('B', 0, 1, { party: 2 })]);
    expect(await receipt(run, 'A')).toMatchObject({
      legs: [{ parties: [1, 2], seatsTaken: 3, sharesMicros: [333_334, 666_666] }],
      ...{ fareMicros: 333_334, roundingMicros: -3334, chargedMicros: 330_000 },
    });
  });

  it('shows the credit that keeps a quote', async () => {
    expect(await receipt(cancellation(), 'B')).toMatchObject({
      ...{ fareMicros: 3_000_000, creditMicros: 1_500_000, chargedMicros: 1_500_000, flags: [] },
      quotes: [{ fareMicros: 1_500_000 }, { cause: 'cancellation', explanation: 'passenger C cancelled' }],
    });
  });

  it("marks an import's estimates, and has the operator's fare", async () => {
    expect(await receipt(asImport(detour(), 'estimated'), 'B')).toMatchObject({
      ...{ legs: [{ estimated: true }], quotes: [], chargedMicros: 800_000, recordedMicros: 5_000_000 },
    });
  });

  it.each([
    [
      'direction',
      [trip('A', 0, 6), trip('B', 3, 7)],
      { maxAngle: 5 },
      'the destination lay 6.843° off its course, and the limit is 5°',
    ],
    ['seats', [trip('B', 0, 1, { party: 3 })], { seats: 2 }, 'it had 2 seats free, for a party of 3'],
    ['backwards', [trip('A', 0, 6), trip('B', 1, 0)], {}, 'it had left the destination 1 stop ago'],
    [
      'deviation',
      [trip('A', 0, 6), trip('B', 0, 7)],
      {},
      'by way of the destination its path would be 7.20 km, and the limit is 6.00 km',
    ],
    [
      'detour',
      [trip('A', 0, 3, { due: 1000 }), trip('B', 1, 7)],
      {},
      'its first rider would need 5 min 20 s instead of 3 min 20 s, and it must be under 5 min',
    ],
    [
      'deadline',
      [trip('A', 0, 6, { due: 719.9 }), trip('B', 1, 7)],
      {},
      'its first rider would need 620 s, and had 619.9 s left',
    ],
  ])('puts a refusal for %s into words', async (reason, trips, settings, explanation) => {
    const { status, legs, fareMicros, sightings, refusals } = await receipt(onStreet(trips, settings), 'B');
    expect({ status, legs, fareMicros }).toEqual({ status: 'gave_up', legs: [], fareMicros: 0 });
    expect(sightings[0].shuttle).toBe('1');
    expect(refusals[0]).toMatchObject({ shuttle: '1', reason, explanation });
  });

  it('lists unanswered hails', async () => {
    const { hails } = await receipt(onStreet([trip('A', 6, 0, { patience: 100 })], { policy: 'fair' }), 'A');
    const explanation = '1 shuttle in range: for 1, a pickup would have come too late';
    expect(hails).toMatchObject([0, 60].map((time) => ({ time, explanation })));
  });

  it('refuses an id that the run does not have', async () => {
    await expect(receipt(onStreet([trip('007', 0, 1)]), '7')).rejects.toThrow(/no passenger "7".\n.*"007"/);
  });

  it('adds up, points at its events and follows the map, on random towns', () =>
    fc.assert(
      fc.asyncProperty(randomCase(undefined, 20), async (given) => {
        const recorded = simulated(given);
        const run = await load(recorded);
        for (const record of project(recorded).passengers()) {
          const found = receiptOf(run, record.id);
          expect(found).toMatchObject({
            status: record.status,
            fareMicros: record.sharesMicros,
            outcome: { seq: record.seq },
          });
          for (const { seq, costMicros } of found.legs) expect(run.eventAt(seq).costMicros).toBe(costMicros);
          const lengths = routesOf(run, found).map((route) => sum(route.map((edge) => run.map().edges.metres[edge])));
          expect(lengths).toEqual(found.legs.map((leg) => expect.closeTo(leg.metres, 3)));
          if (found.status !== 'delivered') continue;
          expect(found.fareMicros - found.creditMicros + found.roundingMicros).toBe(found.chargedMicros);
          expect(found.quotes.at(-1).fareMicros).toBe(found.fareMicros);
        }
      }),
      { numRuns: 30 },
    ));
});

describe('the example', () => {
  it('is a shared ride with no flag, or else any ride', () => {
    expect(examplePassenger(project(detour()))).toBe('B');
    expect(examplePassenger(project(onStreet([trip('A', 0, 1)])))).toBe('A');
    expect(examplePassenger(project(onStreet([trip('A', 5, 1)])))).toBeUndefined();
  });
});

describe('the ledger', () => {
  it('lists those who rode, with their flags', () => {
    const ledger = ledgerOf(project(detour()));
    expect(ledger).toMatchObject({ balanced: true, flags: { above_quote: 1, above_solo: 1, late: 0 } });
    expect([...ledgerCsv(ledger)].join('').replace(/\d+$/gm, '').split('\n')).toEqual([
      'id,status,shuttle,party_size,legs,ride_m,shares,credit,rounding,fare,quote,solo_fare,recorded_fare,late_s,flags,seq',
      'A,delivered,1,1,3,7200,6.400000,0.000000,0.000000,6.40,6.00,6.00,,0,above_quote above_solo,',
      'B,delivered,1,1,1,1600,0.800000,0.000000,0.000000,0.80,0.80,1.60,,0,,',
      '',
    ]);
  });

  it('balances after any step, on random towns', () =>
    fc.assert(
      fc.property(randomCase(), fc.nat(), (given, pick) => {
        const { events } = simulated(given);
        const { step } = events[pick % events.length];
        const { balanced, totals } = ledgerOf(project({ events: events.filter((event) => event.step <= step) }));
        const { legCostMicros, unsettledMicros, creditMicros, roundingMicros, chargedMicros } = totals;
        expect(balanced).toBe(true);
        expect(legCostMicros - unsettledMicros - creditMicros + roundingMicros).toBe(chargedMicros);
      }),
      { numRuns: 40 },
    ));

  it.each([
    ['PassengerAlighted', 'chargedMicros'],
    ['LegCompleted', 'costMicros'],
  ])('does not balance with a wrong %s', (type, field) => {
    const run = detour();
    run.events.find((event) => event.type === type)[field] += 1;
    expect(ledgerOf(project(run)).balanced).toBe(false);
  });
});
