import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describeAnswer, describeDecision } from '@shuttles/replay/internal';
import { openRun } from '@shuttles/replay/node';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { asImport, detour, load, onStreet, simulated, trip } from '../../replay/test/audit/runs.js';
import { randomCase, randomServiceCase, randomStreetCase } from '../../sim/test/random-run.js';
import { explain } from '../src/decisions/explain.js';
import { runScenario } from '../src/index.js';
import { street } from './street.js';

const numRuns = Number(process.env['SHUTTLES_TEST_RUNS'] ?? 15);

test.each([
  ['plain towns', randomCase(['fair'], 20)],
  ['turns and speeds', randomStreetCase(['fair'], 20)],
  ['shifts, wheelchairs and walks', randomServiceCase(20).filter(({ policy }) => policy === 'fair')],
])('on %s, the best offer is the one in the log', async (_, cases) => {
  let offers = 0;
  await fc.assert(
    fc.asyncProperty(cases, async (given) => {
      const run = await load(simulated(given));
      for (const event of run.find({ types: ['OfferAccepted', 'HailUnanswered'] })) {
        const { shuttles, difference } = await explain(run, { seq: event.seq });
        expect(difference).toBeNull();
        expect(shuttles).toHaveLength(run.shuttleIds().length);
        const scores = shuttles.flatMap((answer) => answer.score ?? []);
        if (event.type === 'HailUnanswered') expect(scores).toEqual([]);
        else {
          const { shuttle, score, pickupAt, fareMicros } = event;
          expect(shuttles[0]).toMatchObject({ shuttle, score, pickupAt, fareMicros });
          expect(Math.min(...scores)).toBe(score);
          const { addedMetres, waitCostMetres, walkCostMetres = 0 } = shuttles[0].figures;
          expect(addedMetres + waitCostMetres + walkCostMetres).toBeCloseTo(score, 2);
          offers += 1;
        }
        for (const { reason, figures } of shuttles.flatMap((answer) => answer.sooner ?? answer)) {
          if (['wait', 'seats', 'detour', 'fare', 'wheelchair'].includes(reason))
            expect(Object.keys(figures).join(), reason).toContain('over');
        }
      }
    }),
    { numRuns },
  );
  expect(offers).toBeGreaterThan(numRuns);
});

test('every step of a run under either policy comes out as in the log, and can be worded', () =>
  fc.assert(
    fc.asyncProperty(fc.oneof(randomCase(undefined, 6), randomServiceCase(6)), async (given) => {
      const run = await load(simulated(given));
      for (const event of run.eventsIn(1, run.length)) {
        if (event.seq > 1 && run.eventAt(event.seq - 1).step === event.step) continue;
        const decision = await explain(run, { seq: event.seq });
        expect(decision.difference).toBeNull();
        const answers = decision.shuttles.map((answer) => describeAnswer(answer, decision, run));
        expect(JSON.stringify([describeDecision(decision, run), answers])).not.toMatch(/undefined|NaN|null/);
      }
    }),
    { numRuns },
  ));

/** Two shuttles on the street, at n0 and n6 unless told. */
async function explained(passenger, trips, settings = {}, changes = {}) {
  const { map } = onStreet([]);
  const given = {
    map: JSON.parse(map.toString()),
    seed: 1,
    policy: 'fair',
    size: 2,
    seats: 12,
    idle: 'park',
    dwell: 0,
    costPerKm: 1,
  };
  const limits = { sightRadius: 0, hailRadius: 10_000, maxAngle: 20, maxDetour: 1.5 };
  const run = await load(simulated({ ...given, ...limits, trips, ...settings }, { startNodes: [0, 6], ...changes }));
  const decision = await explain(run, { passenger });
  const texts = decision.shuttles.map((answer) => describeAnswer(answer, decision, run));
  return { ...decision, texts, sentences: describeDecision(decision, run) };
}

describe('under fair', () => {
  test('the nearer shuttle names the promise that kept it from coming at once', async () => {
    const trips = [trip('A', 0, 6, { due: 650 }), trip('B', 2, 1, { appears: 150 })];
    const { shuttles, sentences } = await explained('B', trips);
    expect(shuttles).toMatchObject([
      { shuttle: '2', score: 7400, pickupAt: 550, figures: { addedMetres: 5000, waitCostMetres: 2400 } },
      { shuttle: '1', distanceMetres: 0, sooner: { pickupAt: 200, reason: 'deadline', passenger: 'A' } },
    ]);
    expect(sentences[1]).toContain(
      'could come at 00:03:20, but passenger A would arrive 2 min 30 s after their deadline',
    );
  });

  test('someone who gave up is told of their last hail, and by how much each shuttle missed', async () => {
    const { shuttles, events, chosen } = await explained('A', [trip('A', 2, 3, { patience: 100 })], {
      hailRadius: 3000,
    });
    expect(chosen).toBeNull();
    expect(shuttles).toMatchObject([
      { shuttle: '1', reason: 'wait', passenger: 'A', asked: true, figures: { pickupSeconds: 260, overSeconds: 160 } },
      { shuttle: '2', reason: 'out_of_range', asked: false, distanceMetres: 4000, figures: { limitMetres: 3000 } },
    ]);
    expect(events.map(({ type }) => type)).toEqual([
      'RideRequested',
      'HailUnanswered',
      'HailUnanswered',
      'PassengerGaveUp',
    ]);
  });

  test('shifts and seats are given with their figures', async () => {
    const fleet = [
      { shuttle: 'early', seats: 4, node: 0, shifts: [{ from: 0, until: 250 }] },
      { shuttle: 'late', seats: 4, node: 0, shifts: [{ from: 3600, until: null }] },
      { shuttle: 'small', seats: 1, node: 0 },
    ];
    const { texts } = await explained('A', [trip('A', 0, 3, { party: 2, patience: 30 })], {}, { fleet });
    expect(texts.map(({ text }) => text)).toEqual([
      'it would finish 50 s after its shift ends at 00:04:10',
      'its shift begins at 01:00:00',
      'it would need 2 seats, and has 1',
    ]);
  });
});

describe('under paper', () => {
  const checksOf = async (passenger) =>
    (await explain(await load(detour()), { passenger })).shuttles[0].checks.map(({ check, algorithm, passed }) => [
      check,
      algorithm,
      passed,
    ]);

  test('each check is given in turn, with its algorithm', async () => {
    expect(await checksOf('A')).toEqual([
      ['backwards', 4, true],
      ['seats', 7, true],
      ['first_group', null, true],
    ]);
    expect(await checksOf('B')).toEqual([
      ['direction', 1, true],
      ['backwards', 4, true],
      ['seats', 7, true],
      ['nearer_than_next', 8, true],
      ['detour', 8, true],
      ['deadline', 8, true],
    ]);
    expect(await checksOf('C')).toEqual([
      ['direction', 1, true],
      ['backwards', 4, false],
    ]);
  });

  test('someone whom nobody considered is told how near each shuttle came', async () => {
    const { kind, shuttles } = await explained('B', [trip('A', 0, 4), trip('B', 2, 3)], { policy: 'paper', seats: 1 });
    expect(kind).toBe('unseen');
    expect(shuttles).toMatchObject([
      { shuttle: '1', reason: 'full', figures: { nearestMetres: 0, atSeconds: 200 } },
      { shuttle: '2', reason: 'out_of_sight', figures: { nearestMetres: 4000 } },
    ]);
  });
});

test('a decision that the rules no longer give is said to differ', async () => {
  const recorded = detour();
  recorded.events[0].settings.policy.maxAngle = 1;
  const { agrees, chosen, difference } = await explain(await load(recorded), { passenger: 'B' });
  expect({ agrees, chosen }).toEqual({ agrees: false, chosen: null });
  expect(difference).toMatchObject({
    logged: { type: 'OriginInserted' },
    decided: { type: 'PassengerRefused', reason: 'direction' },
  });
});

test("a user's policy is loaded only when named", async () => {
  const policyFile = fileURLToPath(new URL('../examples/soonest.mjs', import.meta.url));
  const { file, out, folder } = street('fleet: { size: 2, start: [007, d] }');
  await runScenario(file, { out, policyFile });
  await expect(explain(openRun(out), { passenger: 'A' })).rejects.toThrow('Give that file again with --policy');
  expect(await explain(openRun(out), { passenger: 'A' }, { policyFile })).toMatchObject({ agrees: true, chosen: '1' });

  writeFileSync(join(folder, 'never.mjs'), "export default { name: 'never', offer: () => ({ refuse: 'tired' }) };");
  const warnings = [];
  const options = { policyFile: join(folder, 'never.mjs'), onWarning: (text) => warnings.push(text) };
  expect(await explain(openRun(out), { passenger: 'A' }, options)).toMatchObject({
    agrees: false,
    shuttles: [{ reason: 'tired' }, { reason: 'tired' }],
  });
  expect(warnings).toEqual([expect.stringContaining('is not the file that the run used')]);
});

test('an import and an unknown passenger are refused', async () => {
  await expect(explain(await load(asImport(detour(), 'recorded')), { seq: 3 })).rejects.toThrow('holds no decisions');
  await expect(explain(await load(detour()), { passenger: 'Z' })).rejects.toThrow('there is no passenger "Z"');
});
