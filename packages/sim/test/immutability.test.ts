import { builtInPolicies, decide, defaultSettings, evolve, initialState, priceLeg, tryRide } from '@shuttles/core';
import { applyEvent } from '@shuttles/core/internal';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scribbleOn } from '#testing/scribble.ts';
import { simulate } from '../src/index.js';
import { openingStep } from '../src/simulate.js';
import { perform } from '../src/task.js';
import { World } from '../src/world.js';
import { eventsOf, randomCase, simulationOf } from './random-run.js';

const forRandomCases = (check) => fc.assert(fc.property(randomCase(undefined, 15), check), { numRuns: 30 });
const logOf = (given, changes = {}) => JSON.stringify(eventsOf(simulationOf(given, changes)));

/** A built-in policy as a user's own. `meddle` gets all that it was shown and has answered, once that is of no more use. */
function meddling(name, meddle) {
  const policy = builtInPolicies.get(name);
  let earlier;
  const wrap = (method) =>
    method &&
    ((...given) => {
      meddle(earlier);
      earlier = method(...given);
      meddle([given[0].roads.path(0, 1), given]);
      return earlier;
    });
  return { ...policy, look: wrap(policy.look), offer: wrap(policy.offer) };
}

describe('a run stays the same', () => {
  test('when its events are changed as they come', () =>
    forRandomCases((given) => {
      const events = [];
      for (const step of simulate(simulationOf(given))) {
        events.push(...structuredClone(step));
        scribbleOn(step);
      }
      expect(JSON.stringify(events)).toBe(logOf(given));
    }));

  test('when its arguments are changed after the call', () =>
    forRandomCases((given) => {
      const simulation = simulationOf(given);
      const steps = simulate(simulation);
      scribbleOn(simulation);
      expect(JSON.stringify([...steps].flat())).toBe(logOf(given));
    }));

  test('when a policy changes what it was shown, and what it has answered', () =>
    forRandomCases((given) => {
      expect(logOf(given, { policy: meddling(given.policy, scribbleOn) })).toBe(logOf(given));
    }));

  test('when the defaults, the built-in policies and a first state are changed', () => {
    const [given] = fc.sample(randomCase(), 1);
    const before = [logOf(given), structuredClone(defaultSettings), structuredClone(initialState())];
    scribbleOn([defaultSettings, builtInPolicies, initialState()]);
    expect([logOf(given), structuredClone(defaultSettings), initialState()]).toEqual(before);
  });
});

test('simulating changes none of its arguments', () =>
  forRandomCases((given) => {
    const simulation = simulationOf(given);
    const { settings, demand, inputs, map, roadMap } = simulation;
    const before = JSON.stringify({ settings, demand, inputs, map, roadMap });
    scribbleOn([...simulate(simulation)]);
    expect(JSON.stringify({ settings, demand, inputs, map, roadMap })).toBe(before);
  }));

test('deciding and trying change no argument, and share nothing with one', () =>
  forRandomCases((given) => {
    const simulation = simulationOf(given);
    const state = initialState();
    for (const event of openingStep({ ...simulation, source: 'simulation' })) applyEvent(state, event);
    const world = new World({ ...simulation, state });
    const rules = { ...world.rules, policy: meddling(given.policy, scribbleOn) };
    for (let task = world.next(); task; task = world.next()) {
      const before = JSON.stringify([task.shuttle, task.command, [...state.shuttles], state.settings]);
      if (task.kind === 'command') scribbleOn(decide(rules, task.shuttle, task.command));
      for (const { shuttle, position } of task.candidates ?? []) {
        const here = position ?? { node: shuttle.node, time: task.time, edgeCount: 0, metres: 0 };
        const offer = { pickup: 0, dropoff: shuttle.stops.length, score: 0 };
        scribbleOn(tryRide({ ...rules, shuttle, now: task.time, position: here }, task.request, offer));
        scribbleOn(decide(rules, shuttle, { type: 'book', now: task.time, request: task.request, offer }));
      }
      const facts = perform(world.rules, task);
      expect(JSON.stringify([task.shuttle, task.command, [...state.shuttles], state.settings])).toBe(before);
      world.record(facts);
    }
  }));

test('a state from evolve cannot be changed, directly or through its events', () =>
  forRandomCases((given) => {
    const events = eventsOf(simulationOf(given)).slice(0, 60);
    const state = events.reduce(evolve, initialState());
    const before = structuredClone(state);
    scribbleOn([state, events]);
    expect(state).toEqual(before);
  }));

describe('a program may still change what is its own:', () => {
  test('a priced leg', () => {
    const aboard = ['B', 'A'].map((id) => ({ id, party: 1 }));
    const leg = priceLeg({ from: 0, to: 1, metres: 1000, seconds: 100 }, aboard, defaultSettings.tariff);
    expect(leg.riders.sort()).toEqual(['A', 'B']);
  });

  test('a spread of the defaults', () => {
    const settings = { ...defaultSettings };
    settings.fleet.size = 3;
    expect([settings.fleet.size, defaultSettings.fleet.size]).toEqual([3, 50]);
  });

  test('an event, even after evolve has seen it', () => {
    const [started] = eventsOf(simulationOf(fc.sample(randomCase(), 1)[0]));
    evolve(initialState(), started);
    started.settings.fleet.size = 99;
    expect(started.settings.fleet.size).toBe(99);
  });

  test('the legs that its policy is shown', () =>
    forRandomCases((given) => {
      const sortRiders = (seen) => seen?.[1]?.[0]?.shuttle?.stops.forEach(({ leg }) => leg.riders.sort().reverse());
      expect(logOf(given, { policy: meddling(given.policy, sortRiders) })).toBe(logOf(given));
    }));
});
