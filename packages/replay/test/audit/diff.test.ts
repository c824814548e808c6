import { expect, it } from 'vitest';
import { diffRuns } from '../../src/index.js';
import { detour, forked, load, onStreet, trip } from './runs.js';

const diff = async (one, other) => diffRuns(await load(one), await load(other));
const nothing = { firstDecision: null, figures: [], passengers: [] };

it('finds nothing between a run and itself', async () => {
  expect(await diff(detour(), detour())).toMatchObject({ identical: true, firstDifference: null, ...nothing });
});

it('sees past the renumbering of a fork, wherever it is made', async () => {
  const run = detour();
  for (let seq = 1; seq < run.events.length; seq++) {
    const difference = await diff(run, forked(run, seq));
    expect(difference).toMatchObject({
      identical: false,
      firstDifference: { after: { type: 'RunForked' } },
      ...nothing,
    });
  }
});

it('names the setting, the first decision, and the fares and figures that changed', async () => {
  const trips = [trip('A', 0, 6), trip('B', 1, 7)];
  const [wide, narrow] = [onStreet(trips), onStreet(trips, { maxAngle: 5 })];
  const fork = forked({ ...narrow, events: narrow.events.with(0, wide.events[0]) }, 2, narrow.events[0].settings);
  const difference = await diff(wide, fork);
  expect(difference).toMatchObject({
    settings: [{ name: 'policy.maxAngle', before: 20, after: 5 }],
    firstDifference: { seq: 3, after: { type: 'RunForked' } },
    firstDecision: { before: { type: 'OriginInserted', passenger: 'B' }, after: { type: 'PassengerRefused' } },
    passengers: [
      { passenger: 'A', fareChangeMicros: -400_000 },
      { passenger: 'B', before: { status: 'delivered' }, after: { status: 'gave_up' }, fareChangeMicros: null },
    ],
  });
  expect(difference.figures).toContainEqual({ name: 'delivered', before: 2, after: 1 });
  expect(difference.figures).toContainEqual({ name: 'refusals.direction', before: 0, after: 1 });
});

it('names the fields of an event that differ, and a passenger whom one run lacks', async () => {
  const difference = await diff(onStreet([trip('__proto__', 0, 6)]), onStreet([trip('7', 0, 6)]));
  expect(difference.firstDifference.changes.map(({ name }) => name)).toEqual(['stream', 'passenger']);
  expect(difference.passengers).toMatchObject([
    { passenger: '__proto__', after: null },
    { passenger: '7', before: null },
  ]);
});

it('shows where one log ends early', async () => {
  const run = detour();
  const { firstDifference } = await diff({ ...run, events: run.events.slice(0, 5) }, run);
  expect(firstDifference).toMatchObject({ seq: 6, before: null, after: { seq: 6 } });
});

it('does not take the same refusal under another limit for another decision', async () => {
  const trips = [trip('A', 0, 6), trip('B', 1, 7)];
  const difference = await diff(onStreet(trips, { maxAngle: 4 }), onStreet(trips, { maxAngle: 5 }));
  expect(difference).toMatchObject({ identical: false, ...nothing });
});
