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

const listedShuttle = fc.record({
  seats: fc.constantFrom(1, 2, 4, 12),
  wheelchairs: fc.constantFrom(0, 1, 2),
  // Starts and ends in turn. With an odd number, the last shift has no end.
  changes: fc.uniqueArray(coarse(3000), { maxLength: 5 }),
  depot: sometimes(fc.nat(30)),
});

function shiftsOf({ changes, depot }, nodes) {
  const times = changes.toSorted((one, other) => one - other);
  const shifts = times.flatMap((from, at) =>
    at % 2 === 1
      ? []
      : { from, until: times[at + 1] ?? null, ...(at > 0 && depot !== null && { node: depot % nodes }) },
  );
  return shifts.length === 0 ? undefined : shifts;
}

/** On those streets: a mixed fleet in shifts, wheelchairs, walks, stops and rebalancing, in any mix. */
export const randomServiceCase = (crowd?: number) =>
  fc
    .record({
      given: randomStreetCase(['fair', 'fair', 'fair', 'paper'], crowd),
      idle: fc.constantFrom('rebalance', 'rebalance', 'seek', 'wander'),
      fleet: fc.array(listedShuttle, { minLength: 1, maxLength: 5 }),
      needs: fc.array(
        fc.constantFrom({}, {}, {}, { wheelchairs: 1 }, { maxWalk: 0 }, { wheelchairs: 2, maxWalk: 500 }),
        { minLength: 7, maxLength: 7 },
      ),
      walking: fc.record({
        maxWalk: fc.constantFrom(0, 400, 900),
        walkSpeed: fc.constantFrom(1.3, 5),
        walkWeight: fc.constantFrom(0, 1),
      }),
      stopEvery: fc.constantFrom(0, 0, 2, 3),
    })
    .map(({ given, idle, fleet, needs, walking, stopEvery }) => {
      const stops = given.map.nodes.id.flatMap((id, node) => (node % stopEvery === 0 ? { id, name: '', node } : []));
      const noWalk = given.map.edges.from.map((from, edge) => Number((from + given.map.edges.to[edge]) % 7 === 0));
      const map = { ...given.map, edges: { ...given.map.edges, noWalk } };
      return {
        ...given,
        idle,
        walking,
        map: stops.length > 0 && given.policy === 'fair' ? { ...map, stops } : map,
        fleet: fleet.map((one, at) => ({
          shuttle: `v${at}`,
          seats: one.seats,
          wheelchairs: one.wheelchairs,
          shifts: shiftsOf(one, map.nodes.id.length),
        })),
        trips: given.trips.map((trip, row) => ({ ...trip, needs: needs[row % needs.length] })),
      };
    });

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
    ...trip.needs,
  }));
  return {
    roadMap: map,
    roads: createRoads(map, given.network),
    finder: createNodeFinder(map),
    policy: builtInPolicies.get(given.policy),
    map: { sha256: '0'.repeat(64), nodes: count, edges: map.edges.from.length, credit: null },
    inputs: {},
    demand,
    fleet: given.fleet,
    settings: {
      seed: given.seed,
      fleet: { size, seats, idle, sightRadius, dwell },
      policy: { ...defaultSettings.policy, name: given.policy, maxAngle, maxDetour, hailRadius, ...given.walking },
      tariff: { ...defaultSettings.tariff, costPerKm },
    },
    ...changes,
  };
}

export const eventsOf = (simulation) => [...simulate(simulation)].flat();

export const ofType = (events, type) => events.filter((event) => event.type === type);
