import { initialState } from '@shuttles/core';
import { applyEvent } from '@shuttles/core/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulate } from '../src/index.js';
import { demandIn } from '../src/requests.js';
import { resume } from '../src/simulate.js';
import { randomCase, simulationOf } from './random-run.js';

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
