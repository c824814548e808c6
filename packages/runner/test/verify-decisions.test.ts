import { sha256 } from '@shuttles/log/internal/node';
import { verifyRun } from '@shuttles/replay';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cancellation, detour, forked, load, onStreet, simulated, trip } from '../../replay/test/audit/runs.js';
import { randomServiceCase, randomStreetCase } from '../../sim/test/random-run.js';
import { verifyDecisions, withDecisions } from '../src/decisions/verify-decisions.js';

test('any run is decided again as it was', () =>
  fc.assert(
    fc.asyncProperty(fc.oneof(randomStreetCase(undefined, 15), randomServiceCase(15)), async (given) => {
      const recorded = simulated(given);
      expect(await verifyDecisions(await load(recorded))).toEqual({
        steps: recorded.events.at(-1).step,
        difference: null,
      });
    }),
    { numRuns: 15 },
  ));

test('the first step that differs is named, with the field', async () => {
  const recorded = cancellation();
  const offer = recorded.events.findLast(({ type }) => type === 'OfferAccepted');
  offer.score += 1;
  const run = await load(recorded);
  const { ok, fault } = withDecisions(run, await verifyRun(run, { sha256 }), await verifyDecisions(run));
  expect({ ok, ...fault }).toMatchObject({ ok: false, check: 'decision', seq: offer.seq, type: 'OfferAccepted' });
  expect(fault.problem).toMatch(
    new RegExp(`^step ${offer.step} .* score is recorded as ${offer.score}, but works out as ${offer.score - 1}$`),
  );
});

test('a fork cannot pass over a step that was due before it', async () => {
  const recorded = forked(detour(), 1);
  for (const event of recorded.events) if (event.step > 1) event.time += 5;
  expect((await verifyDecisions(await load(recorded))).difference).toMatchObject({
    logged: { type: 'RunForked' },
    decided: { type: 'RideRequested' },
  });
});

/** The path of each number in an event, by the name of its field. Items of a list are one field. */
function numbersIn(value, name, path = []) {
  if (typeof value === 'number') return [[name, path]];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    numbersIn(inner, Array.isArray(value) ? name : `${name}.${key}`, [...path, key]),
  );
}

test('of all numeric fields, only inputs that no decision felt can be changed unnoticed', async () => {
  const crowd = [
    trip('A', 0, 6, { party: 2, due: 2000 }),
    trip('B', 1, 7),
    trip('C', 3, 0, { patience: 400 }),
    trip('D', 4, 5, { appears: 300, ahead: 200, party: 3 }),
    trip('E', 2, 2),
    trip('F', 0, 7),
    trip('G', 6, 5, { patience: 70 }),
  ];
  const runs = [
    onStreet(crowd, { dwell: 10, seats: 3, idle: 'wander', sightRadius: 100 }),
    onStreet(crowd, { dwell: 10, seats: 3, idle: 'wander', policy: 'fair' }),
    detour(),
    onStreet([trip('A', 0, 6), trip('B', 1, 7)], { maxAngle: 5 }),
    cancellation(),
    onStreet([trip('A', 2, 7, { needs: { wheelchairs: 1 } }), trip('B', 5, 7, { appears: 400 })], {
      policy: 'fair',
      idle: 'rebalance',
      walking: { maxWalk: 700, walkSpeed: 5, walkWeight: 0.1 },
      fleet: [{ shuttle: 'van', seats: 4, wheelchairs: 1, shifts: [{ from: 0, until: 5000 }] }],
    }),
  ];
  const fields = new Map();
  for (const recorded of runs) {
    for (const [at, event] of recorded.events.entries())
      for (const [name, path] of numbersIn(event, event.type))
        if (!fields.has(name) && !/^\w+\.(seq|step|time)$/.test(name)) fields.set(name, { recorded, at, path });
  }

  const passing = { verify: [], decisions: [] };
  for (const [name, { recorded, at, path }] of fields) {
    const events = structuredClone(recorded.events);
    path.slice(0, -1).reduce((inner, key) => inner[key], events[at])[path.at(-1)] += 1;
    const run = await load({ events, map: recorded.map }).catch(() => undefined);
    if (run === undefined || !(await verifyRun(run, { sha256 })).ok) continue;
    passing.verify.push(name);
    if ((await verifyDecisions(run)).difference === null) passing.decisions.push(name);
  }
  expect(passing.verify).toEqual(
    expect.arrayContaining(['OfferAccepted.score', 'PassengerRefused.figures.angleDegrees']),
  );
  expect(passing.decisions).toEqual([
    'RunStarted.settings.fleet.sightRadius',
    'RunStarted.settings.policy.maxAngle',
    'RunStarted.settings.policy.hailRadius',
    'RunStarted.settings.policy.waitWeight',
    'RideRequested.givesUp',
    'RequestRejected.party',
    'RunStarted.settings.policy.maxWalk',
    'ShuttleAdded.wheelchairs',
    'ShuttleAdded.shifts.until',
  ]);
});
