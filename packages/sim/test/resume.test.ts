import { initialState } from '@shuttles/core';
import { applyEvent } from '@shuttles/core/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulate } from '../src/index.js';
import { demandIn } from '../src/requests.js';
import { openingStep, resume } from '../src/simulate.js';
import { perform } from '../src/task.js';
import { World } from '../src/world.js';
import { eventsOf, randomCase, randomStreetCase, simulationOf } from './random-run.js';

test('a run taken up after any step repeats the rest', () =>
  fc.assert(
    fc.property(randomCase(undefined, 15), (given) => {
      const simulation = simulationOf(given);
      const steps = [...simulate(simulation)];
      const state = initialState();
      steps.forEach((step, index) => {
        step.forEach((event) => applyEvent(state, event));
        const rest = steps.slice(index + 1);
        const demand = rest.flat().flatMap((event) => demandIn(event) ?? []);
        const again = [...resume({ ...simulation, state: structuredClone(state), demand })];
        expect(JSON.stringify(again)).toBe(JSON.stringify(rest));
      });
    }),
    { numRuns: 50 },
  ));

test('driving ahead past nodes with nobody in sight changes nothing', () =>
  fc.assert(
    fc.property(randomStreetCase(['paper']), (given) => {
      const simulation = simulationOf(given);
      const opening = openingStep({ ...simulation, source: 'simulation' });
      const state = initialState();
      for (const event of opening) applyEvent(state, event);
      // A world that begins open never looks ahead.
      const world = new World({ ...simulation, state, open: true });
      world.close();
      const events = [...opening];
      for (let task = world.next(); task !== null; task = world.next())
        events.push(...world.record(perform(world.rules, task)));
      expect(JSON.stringify(eventsOf(simulation))).toBe(JSON.stringify(events));
    }),
    { numRuns: 60 },
  ));
