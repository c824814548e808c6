import { initialState } from '@shuttles/core';
import { applyEvent } from '@shuttles/core/internal';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { demandIn, resume, simulateShared } from '../../../sim/src/internal.js';
import { ofType, randomServiceCase, simulationOf } from '../../../sim/test/random-run.js';
import { faultIn, simulated } from './runs.js';

function ridesIn(events) {
  const find = (type, passenger) => ofType(events, type).find((event) => event.passenger === passenger);
  const types = ['RideRequested', 'MeetingPointsAgreed', 'OfferAccepted', 'PassengerBoarded'];
  return ofType(events, 'PassengerAlighted').map((alighted) => {
    const [request, meeting, offer, boarded] = types.map((type) => find(type, alighted.passenger));
    return { request, meeting, offer, boarded, alighted };
  });
}

function checkPromises({ request, meeting, offer, boarded, alighted }, { walking, maxDetour, dwell, map, network }) {
  const [before, after] = [meeting?.pickup.metres ?? 0, meeting?.dropoff.metres ?? 0];
  expect(Math.max(before, after)).toBeLessThanOrEqual(request.maxWalk ?? (request.wheelchairs ? 0 : walking.maxWalk));
  const ends = [meeting?.pickup.node ?? request.origin, meeting?.dropoff.node ?? request.destination];
  expect([boarded.node, alighted.node]).toEqual(ends);
  if (map.stops) expect(map.stops.map(({ node }) => node)).toEqual(expect.arrayContaining(ends));
  const setsOff = before > 0 ? Math.max(request.appears, offer.time) : request.appears;
  expect(boarded.time + 0.001).toBeGreaterThan(setsOff + before / walking.walkSpeed);
  expect(boarded.time).toBeLessThan(request.givesUp);
  expect(alighted.time + after / walking.walkSpeed - 0.001).toBeLessThan(request.arriveBy ?? Infinity);
  expect(alighted.time - boarded.time - 0.001).toBeLessThan(offer.promises.longestRide);
  if (network.speedByTime.length === 0)
    expect(offer.promises.longestRide).toBeCloseTo(maxDetour * (meeting ?? request).directSeconds + dwell, 2);
  expect(alighted.fareMicros - alighted.creditMicros).toBeLessThanOrEqual(offer.fareMicros);
  if (!map.stops) expect(offer.fareMicros).toBeLessThanOrEqual(request.soloMicros);
}

describe('with everything switched on', () => {
  test('no promise is broken, no ride is outside a shift, no wheelchair lacks a place, and the log verifies', async () => {
    const seen = new Set();
    await fc.assert(
      fc.asyncProperty(randomServiceCase(), async (given) => {
        const { events, map } = simulated(given);
        const rides = ridesIn(events);
        for (const ride of rides) {
          const { boarded, alighted } = ride;
          const {
            seats,
            wheelchairs,
            shifts = [{ from: 0 }],
          } = given.fleet.find((one) => one.shuttle === boarded.shuttle);
          const fits = ({ from, until }) => from <= boarded.time && alighted.time <= (until ?? Infinity);
          expect(shifts.some(fits)).toBe(true);
          const aboard = rides.filter(
            (other) =>
              other.boarded.shuttle === boarded.shuttle &&
              other.boarded.seq <= boarded.seq &&
              other.alighted.seq > boarded.seq,
          );
          const taken = (what) => aboard.reduce((sum, { request }) => sum + (request[what] ?? 0), 0);
          expect(taken('party')).toBeLessThanOrEqual(seats);
          expect(taken('wheelchairs')).toBeLessThanOrEqual(wheelchairs);
          if (given.policy === 'fair') checkPromises(ride, given);
        }
        expect(events.at(-1).type).toBe('RunFinished');
        expect(await faultIn({ events, map })).toBeNull();
        for (const event of events)
          for (const word of [event.type, event.purpose, event.reason, event.refusals?.[0]?.reason]) seen.add(word);
      }),
      { numRuns: 100 },
    );
    const features = ['MeetingPointsAgreed', 'rebalance', 'depot', 'shift', 'wheelchair', 'no_stop'];
    expect(features.filter((feature) => !seen.has(feature))).toEqual([]);
  });

  test('a run taken up after any step repeats the rest', () =>
    fc.assert(
      fc.property(randomServiceCase(25), fc.nat(1000), (given, offset) => {
        const simulation = simulationOf(given);
        const steps = Array.from(simulateShared(simulation), (step) => JSON.stringify(step));
        const state = initialState();
        steps.forEach((step, index) => {
          for (const event of JSON.parse(step)) applyEvent(state, event);
          if ((index + offset) % Math.ceil(steps.length / 6) !== 0) return;
          const rest = steps.slice(index + 1);
          const demand = rest.flatMap((later) => JSON.parse(later)).flatMap((event) => demandIn(event) ?? []);
          const again = resume({ ...simulation, state: structuredClone(state), demand });
          expect(Array.from(again, (later) => JSON.stringify(later)).join('\n')).toBe(rest.join('\n'));
        });
      }),
      { numRuns: 30 },
    ));
});
