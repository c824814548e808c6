import assert from 'node:assert/strict';
import { decodeEvent, evolve, initialState } from '@shuttles/core';
import { applyEvent } from '@shuttles/core/internal';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { openingStep } from '../src/simulate.js';
import { perform } from '../src/task.js';
import { World } from '../src/world.js';
import { eventsOf, ofType, randomCase, simulationOf } from './random-run.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const mm = (metres) => Math.round(metres * 1000);

// The seed gives each property the same cases, so each is simulated once.
const runs = new Map();
afterAll(() => runs.clear());

function runOf(given) {
  const simulation = simulationOf(given);
  return [eventsOf(simulation), simulation];
}

const forRandomRuns = (check) =>
  fc.assert(
    fc.property(randomCase(), (given) => {
      const key = JSON.stringify(given);
      if (!runs.has(key)) runs.set(key, runOf(given));
      check(...runs.get(key));
    }),
    { numRuns: 150 },
  );

/** Follows each shuttle edge by edge, knowing only who boarded and alighted. */
function everyEdgeDriven(events, { roadMap }, visit) {
  const shuttles = new Map();
  for (const event of events) {
    if (event.type === 'ShuttleAdded') shuttles.set(event.shuttle, { node: event.node, aboard: new Map(), edges: [] });
    const shuttle = shuttles.get(event.shuttle);
    if (event.type === 'ShuttleDeparted') Object.assign(shuttle, { edges: event.edges, left: event.time });
    if (event.type === 'DriveShortened') shuttle.edges = shuttle.edges.slice(0, event.edgeCount);
    if (event.type === 'PassengerBoarded') shuttle.aboard.set(event.passenger, event.party);
    if (event.type === 'PassengerAlighted') shuttle.aboard.delete(event.passenger);
    if (event.type === 'ShuttleArrived') {
      for (const edge of shuttle.edges) {
        assert.equal(roadMap.edges.from[edge], shuttle.node);
        shuttle.node = roadMap.edges.to[edge];
        visit.edge?.(event.shuttle, roadMap.edges.metres[edge], shuttle.aboard);
      }
      assert.equal(shuttle.node, event.node);
      expect(event.time - shuttle.left).toBeCloseTo(sum(shuttle.edges.map((edge) => roadMap.edges.seconds[edge])), 5);
    }
    visit.event?.(event, shuttle);
  }
}

describe('on random towns', () => {
  test('there are never more riders than seats', () =>
    forRandomRuns((events, simulation) => {
      let most = 0;
      everyEdgeDriven(events, simulation, {
        event: (_, shuttle) => (most = Math.max(most, sum([...(shuttle?.aboard.values() ?? [])]))),
      });
      expect(most).toBeLessThanOrEqual(simulation.settings.fleet.seats);
    }));

  test('each passenger ends in one final status, and then the run ends', () =>
    forRandomRuns((events, { demand }) => {
      const endings = ['PassengerAlighted', 'PassengerGaveUp', 'PassengerCancelled', 'RequestRejected'];
      const ended = events.filter((event) => endings.includes(event.type)).map((event) => event.passenger);
      expect(ended.sort()).toEqual(demand.map((row) => row.passenger).sort());
      expect(events.at(-1)).toMatchObject({ type: 'RunFinished', events: events.length });
    }));

  test('events are valid, numbered without gaps and in order of time', () =>
    forRandomRuns((events) => {
      expect(events.map((event) => event.seq)).toEqual(events.map((_, index) => index + 1));
      expect(events.map((event) => event.time)).toEqual(events.map((event) => event.time).sort((a, b) => a - b));
      expect(events.map((event) => decodeEvent({ ...event, hash: '0'.repeat(64) }).left).filter(Boolean)).toEqual([]);
    }));

  test("shares add up to each leg's cost exactly", () =>
    forRandomRuns((events) => {
      const legs = [
        ...ofType(events, 'LegCompleted'),
        ...ofType(events, 'LegRepriced').flatMap((event) => event.after ?? []),
      ];
      expect(legs.map((leg) => sum(leg.sharesMicros))).toEqual(legs.map((leg) => leg.costMicros));
    }));

  test('legs are contiguous and equal to the distance driven', () =>
    forRandomRuns((events, simulation) => {
      const sinceStop = new Map();
      everyEdgeDriven(events, simulation, {
        edge: (shuttle, metres) => (sinceStop.get(shuttle).mm += mm(metres)),
        event(event, shuttle) {
          if (event.type === 'LegCompleted') {
            expect({ from: event.from, mm: mm(event.metres) }).toEqual(sinceStop.get(event.shuttle));
            expect([event.to, event.riders]).toEqual([shuttle.node, [...shuttle.aboard.keys()]]);
          }
          if (['LegCompleted', 'ShuttleAdded'].includes(event.type))
            sinceStop.set(event.shuttle, { from: shuttle.node, mm: 0 });
        },
      });
    }));

  test('each fare equals an independent edge-by-edge sum, and the last price told', () =>
    forRandomRuns((events, simulation) => {
      const owed = new Map();
      everyEdgeDriven(events, simulation, {
        edge(_, metres, aboard) {
          const perSeat = (metres * 1000 * simulation.settings.tariff.costPerKm) / sum([...aboard.values()]);
          for (const [id, party] of aboard) owed.set(id, (owed.get(id) ?? 0) + perSeat * party);
        },
      });
      const told = new Map(
        ofType(events, 'FaresQuoted').flatMap((event) =>
          event.quotes.map((quote) => [quote.passenger, quote.fareMicros]),
        ),
      );
      for (const { passenger, fareMicros } of ofType(events, 'PassengerAlighted')) {
        // Each leg rounds its cost by half a millionth, and each seat's share by less than one.
        const legs = ofType(events, 'LegCompleted').filter((leg) => leg.riders.includes(passenger)).length;
        const { party } = simulation.demand.find((row) => row.passenger === passenger);
        expect(Math.abs(fareMicros - owed.get(passenger))).toBeLessThanOrEqual(legs * (party + 0.5));
        expect(told.get(passenger)).toBe(fareMicros);
      }
    }));

  test('people board only while they wait, and no shuttle leaves during a dwell', () =>
    forRandomRuns((events, { demand }) => {
      const readyAt = new Map();
      for (const event of events) {
        if ('readyAt' in event) readyAt.set(event.shuttle, event.readyAt);
        if (event.type === 'ShuttleDeparted')
          expect(event.time).toBeGreaterThanOrEqual(readyAt.get(event.shuttle) ?? 0);
        if (event.type !== 'PassengerBoarded') continue;
        const { appears, givesUp, cancelsAt } = demand.find((row) => row.passenger === event.passenger);
        expect(event.time).toBeGreaterThanOrEqual(appears);
        expect(event.time).toBeLessThan(Math.min(givesUp, cancelsAt ?? Infinity));
      }
    }));

  test('fair breaks no promise', () =>
    fc.assert(
      fc.property(randomCase(['fair']), (given) => {
        const [events, { settings }] = runOf(given);
        const find = (type, passenger) => ofType(events, type).find((event) => event.passenger === passenger);
        for (const alighted of ofType(events, 'PassengerAlighted')) {
          const [request, offer, boarded] = ['RideRequested', 'OfferAccepted', 'PassengerBoarded'].map((type) =>
            find(type, alighted.passenger),
          );
          expect([boarded.node, alighted.node]).toEqual([request.origin, request.destination]);
          expect(alighted.time - boarded.time).toBeLessThan(
            settings.policy.maxDetour * request.directSeconds + settings.fleet.dwell + 0.001,
          );
          expect(alighted.time).toBeLessThanOrEqual(request.arriveBy ?? Infinity);
          expect(alighted.fareMicros - alighted.creditMicros).toBeLessThanOrEqual(offer.fareMicros);
          expect(offer.fareMicros).toBeLessThanOrEqual(request.soloMicros);
        }
        const credited = ofType(events, 'PassengerAlighted').some((event) => event.creditMicros > 0);
        expect(credited && ofType(events, 'BookingWithdrawn').length === 0).toBe(false);
      }),
      { numRuns: 1000 },
    ));

  test('reducing the log gives the live state, and the pure reducer leaves its input alone', () =>
    fc.assert(
      fc.property(randomCase(undefined, 12), (given) => {
        const simulation = simulationOf(given);
        const opening = openingStep({ ...simulation, source: 'simulation' });
        const live = initialState();
        opening.forEach((event) => applyEvent(live, event));
        const world = new World({ ...simulation, state: live });
        let pure = opening.reduce(evolve, initialState());
        for (let task = world.next(); task; task = world.next()) {
          const step = JSON.stringify(world.record(perform(world.rules, task)));
          const [before, copy, events] = [pure, structuredClone(pure), JSON.parse(step)];
          pure = events.reduce(evolve, pure);
          expect(before).toEqual(copy);
          expect(JSON.stringify(events)).toBe(step);
          expect(pure).toEqual(live);
        }
        expect(Object.isFrozen(pure.totals)).toBe(true);
      }),
      { numRuns: 25 },
    ));
});
