import { defaultSettings } from '@shuttles/core';
import { expect, test } from 'vitest';
import { coneOf } from '../src/time-travel/shuttle-geometry.js';

const onATrip = { trip: { origin: 2 }, stops: [{ node: 5 }, { node: 9 }] };

test("the cone points from the trip's origin to the last stop", () => {
  expect(coneOf(onATrip, defaultSettings)).toEqual({ origin: 2, lastStop: 9, degrees: 20 });
});

test('there is none between trips, for a trip that ends where it began, or under another policy', () => {
  expect(coneOf({ ...onATrip, trip: null }, defaultSettings)).toBeUndefined();
  expect(coneOf({ ...onATrip, stops: [{ node: 2 }] }, defaultSettings)).toBeUndefined();
  expect(coneOf(onATrip, { policy: { ...defaultSettings.policy, name: 'fair' } })).toBeUndefined();
});
