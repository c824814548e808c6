import { builtInPolicies, defaultSettings } from '@shuttles/core';
import { createNodeFinder, createRoads, randomTown } from '@shuttles/roads';
import { withRestrictions } from '../../roads/test/maps.js';
import fc from 'fast-check';
import { simulate } from '../src/index.js';

const sometimes = <T>(arbitrary: fc.Arbitrary<T>) => fc.oneof({ weight: 3, arbitrary: fc.constant(null) }, arbitrary);

// Times are coarse so that many things fall due at the same moment.
const coarse = (most: number) => fc.nat(most / 20).map((ticks) => ticks * 20);

const trip = fc.record({
  origin: fc.nat(1000),
  destination: fc.nat(1000),
  appears: coarse(900).map((time) => time + 600),
  patience: fc.constantFrom(0, 120, 600, 900, 900),
  party: fc.constantFrom(1, 1, 1, 1, 2, 3, 5),
  due: sometimes(coarse(1200)),
  ahead: sometimes(coarse(600)),
  cancels: sometimes(coarse(600).map((time) => time - 300)),
});

/** A small town with a fleet and a crowd: parties, deadlines, bookings and cancellations mixed in. */
export const randomCase = (policies = ['paper', 'fair'], crowd = 40) =>
  fc.record({
    seed: fc.nat(1_000_000),
    nodes: fc.integer({ min: 4, max: 30 }),
    policy: fc.constantFrom(...policies),
    size: fc.integer({ min: 1, max: 4 }),
    seats: fc.constantFrom(1, 2, 4, 12),
    idle: fc.constantFrom('wander', 'park', 'seek'),
    sightRadius: fc.constantFrom(0, 200, 600),
    hailRadius: fc.constantFrom(400, 3000),
    maxAngle: fc.constantFrom(20, 90, 180),
    maxDetour: fc.constantFrom(1.2, 1.5, 3),
    dwell: fc.constantFrom(0, 20, 60),
    costPerKm: fc.constantFrom(1, 0.37, 2.5),
    trips: fc.array(trip, { minLength: 1, maxLength: crowd, size: 'max' }),
  });

/** The same, on streets with forbidden turns, stop-only nodes, the quickest routes and changes of speed, in any mix. */
export const randomStreetCase = (policies?: string[], crowd?: number) =>
  fc
    .tuple(
      randomCase(policies, crowd),
      fc.record({ bans: fc.constantFrom(0, 3, 10, 30), stopOnly: fc.constantFrom(0, 0, 3) }),
      fc.constantFrom('shortest', 'quickest'),
      fc.uniqueArray(fc.record({ from: coarse(2000), factor: fc.constantFrom(0.3, 0.6, 0.77, 1, 1.9) }), {
        selector: ({ from }) => from,
        maxLength: 6,
      }),
    )
    .map(([given, restrictions, route, changes]) => ({
      ...given,
      map: withRestrictions(randomTown(given.seed, given.nodes), given.seed, restrictions),
      network: { route, speedByTime: changes.toSorted((one, other) => one.from - other.from) },
    }));

export function simulationOf(given, changes = {}) {
  const map = given.map ?? randomTown(given.seed, given.nodes);
  const count = map.nodes.id.length;
  const { size, seats, idle, sightRadius, dwell, maxAngle, maxDetour, hailRadius, costPerKm } = given;
  const demand = given.trips.map((trip, row) => ({
    passenger: trip.id ?? `p${row}`,
    row,
    party: trip.party,
    appears: trip.appears,
    origin: trip.origin % count,
    destination: trip.destination % count,
    x: map.nodes.x[trip.origin % count],
    y: map.nodes.y[trip.origin % count],
    givesUp: trip.appears + trip.patience,
    arriveBy: trip.due === null ? null : trip.appears + trip.due,
    bookedAt: trip.ahead === null ? null : trip.appears - trip.ahead,
    cancelsAt: trip.cancels === null ? null : trip.appears + trip.cancels,
  }));
  return {
    roadMap: map,
    roads: createRoads(map, given.network),
    finder: createNodeFinder(map),
    policy: builtInPolicies.get(given.policy),
    map: { sha256: '0'.repeat(64), nodes: count, edges: map.edges.from.length, credit: null },
    inputs: {},
    demand,
    settings: {
      seed: given.seed,
      fleet: { size, seats, idle, sightRadius, dwell },
      policy: { ...defaultSettings.policy, name: given.policy, maxAngle, maxDetour, hailRadius },
      tariff: { ...defaultSettings.tariff, costPerKm },
    },
    ...changes,
  };
}

export const eventsOf = (simulation) => [...simulate(simulation)].flat();

export const ofType = (events, type) => events.filter((event) => event.type === type);
