import { describe, expect, test } from 'vitest';
import { builtInPolicies, tryRide } from '../src/index.js';
import { guardPolicy } from '../src/policies/guard.js';
import { books, given, sees, wants } from './story.js';

const fair = builtInPolicies.get('fair');
const looking = (look) => guardPolicy({ name: 'mine', look });
const takeAll = (dropoff) => looking((_, passengers) => passengers.map(({ passenger }) => ({ passenger, dropoff })));

describe('the core rejects', () => {
  test.each([
    ['more riders than seats', takeAll(0), 'would break a promise: seats'],
    ['a stop outside the plan', takeAll(3), 'put the stop of A outside the plan'],
    ['a passenger left without a verdict', looking(() => []), 'exactly one verdict'],
    ['a verdict on a stranger', looking(() => [{ passenger: 'Z', dropoff: 0 }]), 'exactly one verdict'],
    ['an answer of the wrong shape', looking(() => [{ passenger: 'A', dropoff: -1 }]), 'Policy mine: look() answered'],
    [
      'a figure that JSON cannot hold',
      looking(() => [{ passenger: 'A', refuse: 'x', figures: { a: NaN } }]),
      'finite figures',
    ],
  ])('%s', (_, policy, message) => {
    expect(() => given([], { policy, seats: 1 }).when(sees(0, wants('A', 0, 4), wants('B', 0, 4)))).toThrow(message);
  });

  test('a drop-off before its pickup', () => {
    const shuttle = given([books(0, wants('A', 1, 4), 0, 0)], { policy: fair });

    expect(() => shuttle.when(books(0, wants('B', 2, 3), 1, 0))).toThrow('in the wrong order');
  });

  test('a second booking for one passenger, and a withdrawal of none', () => {
    const shuttle = given([books(0, wants('A', 1, 4), 0, 0)], { policy: fair });

    expect(() => shuttle.when(books(0, wants('A', 1, 4), 0, 0))).toThrow('booked A twice');
    expect(() => shuttle.when({ type: 'withdraw', now: 0, passenger: 'B' })).toThrow('holds no booking for B');
  });

  test('an offer that breaks a promise', () => {
    expect(() => given([], { policy: fair }).when(books(0, wants('A', 1, 4, { givesUp: 100 }), 0, 0))).toThrow(
      'At 00:00:00 shuttle 1, under policy fair, made A an offer that would break a promise: wait.',
    );
  });

  test('a turn taken between two nodes', () => {
    expect(() => given([sees(0, wants('A', 0, 4))]).when(sees(50))).toThrow('is not at a node');
  });
});

test('deciding changes nothing, even where a policy scribbles on what it is shown', () => {
  const scribbler = looking(({ shuttle }, passengers) => {
    shuttle.stops.length = 0;
    return passengers.map(({ passenger }) => ({ passenger, dropoff: 0 }));
  });
  const story = given([sees(0, wants('A', 0, 4))], { policy: scribbler });
  const before = structuredClone(story.shuttle);

  const facts = story.when(sees(100, wants('B', 1, 3)));

  expect(story.shuttle).toEqual(before);
  expect(facts.filter((fact) => fact.type === 'LegRepriced').map((fact) => fact.after.to)).toEqual([1, 3, 4]);
});

describe('trying a ride', () => {
  const withA = (more, options) => given([books(0, wants('A', 0, 4, more), 0, 0)], { policy: fair, ...options }).at(0);
  const inside = { pickup: 0, dropoff: 0 };

  test('tells what it adds and costs', () => {
    expect(tryRide(withA(), wants('B', 1, 3), inside)).toEqual({
      broken: null,
      pickupAt: 100,
      fareMicros: 1e6,
      addedMetres: 0,
      addedWait: 100,
    });
  });

  test.each([
    ['wait', withA(), wants('B', 1, 3, { givesUp: 100 })],
    ['seats', withA({}, { seats: 2 }), wants('B', 1, 3, { party: 2 })],
    ['detour', withA({}, { maxDetour: 1.29 }), wants('B', 1, 7)],
    ['deadline', withA({ arriveBy: 519 }), wants('B', 1, 7)],
    ['fare', withA(), wants('B', 1, 7)],
  ])('names the promise it would break: %s', (broken, situation, request) => {
    expect(tryRide(situation, request, inside)).toEqual({ broken });
  });
});
