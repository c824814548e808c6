import { metres, tryRide } from '@shuttles/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulateShared } from '../src/simulate.js';
import { eventsOf, randomCase, randomServiceCase, randomStreetCase, simulationOf } from './random-run.js';

/** The rule of fair with no short cut: every shuttle tries every placement. */
const exhaustive = {
  name: 'fair',
  promises: true,
  offer(situation, request) {
    let best = null;
    const { length } = situation.shuttle.stops;
    for (let pickup = 0; pickup <= length; pickup++) {
      for (let dropoff = pickup; dropoff <= length; dropoff++) {
        const trial = tryRide(situation, request, { pickup, dropoff });
        if (trial.broken) continue;
        const score = metres(trial.addedMetres + situation.settings.policy.waitWeight * trial.addedWait);
        const figures = { addedMetres: trial.addedMetres, addedWaitSeconds: trial.addedWait };
        if (best === null || score < best.score) best = { pickup, dropoff, score, figures };
      }
    }
    return best ?? { refuse: 'none' };
  },
};

const withoutReasons = (events) =>
  JSON.stringify(events, (key, value) => (key === 'refusals' || key === 'reason' ? undefined : value));

test.each([
  ['plain streets', randomCase],
  ['restricted streets', randomStreetCase],
  ['shifts and meeting points', () => randomServiceCase(12).filter(({ policy }) => policy === 'fair')],
])('skipping hopeless offers never changes the winner on %s', (_, cases) =>
  fc.assert(
    fc.property(cases(['fair']), fc.integer({ min: 1, max: 3 }), fc.boolean(), (drawn, times, withTable) => {
      const given = { ...drawn, size: times * drawn.size };
      const simulation = simulationOf(given);
      const quick = withTable ? [...simulateShared(simulation)].flat() : eventsOf(simulation);
      expect(withoutReasons(quick)).toBe(withoutReasons(eventsOf({ ...simulation, policy: exhaustive })));
    }),
    { numRuns: 150 },
  ),
);
