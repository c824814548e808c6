import { initialState, type RunEvent } from '@shuttles/core';
import { applyEvent } from '@shuttles/core/internal';
import { openingStep, type Opening } from './opening.js';
import { perform } from './perform.js';
import { World, type WorldSetup } from './world.js';

export type Simulation = Omit<Opening, 'source'> & Pick<WorldSetup, 'roads' | 'finder' | 'policy'>;

/** The rest of a run, a step at a time, from the state after any whole step. */
export function* resume(setup: Omit<WorldSetup, 'open'>): Generator<RunEvent[], void> {
  const world = new World(setup);
  for (let task = world.next(); task !== null; task = world.next()) {
    const step = world.record(perform(world.rules, task));
    if (step.length > 0) yield step;
  }
}

/** A whole run, a step at a time. The same input gives the same events. */
export function* simulate(simulation: Simulation): Generator<RunEvent[], void> {
  const opening = openingStep({ ...simulation, source: 'simulation' });
  const state = initialState();
  for (const event of opening) applyEvent(state, event);
  yield opening;
  yield* resume({ ...simulation, state });
}
