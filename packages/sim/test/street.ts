import { eventsOf, ofType, simulationOf } from './random-run.js';

/** A map from [from, to, metres, seconds] at 10 m/s by default, its nodes on a line unless placed. */
export function mapOf(oneWayEdges, places = undefined) {
  const count = Math.max(...oneWayEdges.flatMap(([from, to]) => [from, to])) + 1;
  const points = places ?? Array.from({ length: count }, (_, node) => [node * 1000, 0]);
  return {
    format: 1,
    credit: null,
    crs: null,
    nodes: { id: points.map((_, node) => String(node)), x: points.map(([x]) => x), y: points.map(([, y]) => y) },
    edges: {
      from: oneWayEdges.map((edge) => edge[0]),
      to: oneWayEdges.map((edge) => edge[1]),
      metres: oneWayEdges.map((edge) => edge[2]),
      seconds: oneWayEdges.map((edge) => edge[3] ?? edge[2] / 10),
      bends: oneWayEdges.map(() => []),
    },
  };
}

export const bothWays = (edges) =>
  edges.flatMap(([from, to, ...rest]) => [
    [from, to, ...rest],
    [to, from, ...rest],
  ]);

/** Nodes 0 to 6, a kilometre and 100 s apart. */
export const mainStreet = [0, 1, 2, 3, 4, 5].map((node) => [node, node + 1, 1000]);

export const trip = (id, origin, destination, more = {}) => ({
  id,
  origin,
  destination,
  appears: 0,
  patience: 900,
  party: 1,
  due: null,
  ahead: null,
  cancels: null,
  ...more,
});

/** Runs trips with parked shuttles that start at node 0. */
export function runOf(policy, trips, { startNodes = [0], ...more } = {}) {
  const defaults = {
    seed: 1,
    seats: 12,
    idle: 'park',
    sightRadius: 0,
    hailRadius: 10_000,
    maxAngle: 20,
    maxDetour: 1.5,
    dwell: 0,
    costPerKm: 1,
  };
  const given = { ...defaults, map: mapOf(bothWays(mainStreet)), size: startNodes.length, policy, trips, ...more };
  return eventsOf(simulationOf(given, { startNodes }));
}

/** The named fields of each event of a type. */
export const column = (events, type, ...fields) =>
  ofType(events, type).map((event) => fields.map((field) => event[field]));
