import { costOf } from '../src/fares.js';
import { builtInPolicies, decide, defaultSettings } from '../src/index.js';
import { positionAt } from '../src/plan/situation.js';
import { applyToShuttle, newShuttle } from '../src/state/shuttle-reducer.js';

/** A straight street of nodes 0 to 6, a kilometre and 100 s apart, with three side streets. */
const places = [
  [0, 0],
  [1000, 0],
  [2000, 0],
  [3000, 0],
  [4000, 0],
  [5000, 0],
  [6000, 0],
  [2500, 300],
  [0, 2000],
  [4500, 300],
];
const streets = [
  [0, 1, 1000],
  [1, 2, 1000],
  [2, 3, 1000],
  [3, 4, 1000],
  [4, 5, 1000],
  [5, 6, 1000],
  [2, 7, 600],
  [0, 8, 2000],
  [4, 9, 600],
];
const edges = streets.flatMap(([a, b, metres]) => [
  { from: a, to: b, metres },
  { from: b, to: a, metres },
]);

/** The map is a tree, so the one path that never turns back is the shortest. */
function pathBetween(from, to, cameFrom = -1) {
  if (from === to) return [];
  for (const [index, edge] of edges.entries()) {
    const rest = edge.from === from && edge.to !== cameFrom ? pathBetween(edge.to, to, from) : null;
    if (rest) return [index, ...rest];
  }
  return null;
}

const lengthBetween = (from, to) => pathBetween(from, to).reduce((sum, edge) => sum + edges[edge].metres, 0);

const roads = {
  nodeCount: places.length,
  topSpeed: 10,
  leastMetresPerAerialMetre: 1,
  x: (node) => places[node][0],
  y: (node) => places[node][1],
  path: (from, to) => pathBetween(from, to),
  metres: lengthBetween,
  seconds: (from, to) => lengthBetween(from, to) / 10,
  edgeEnd: (edge) => edges[edge].to,
  edgeMetres: (edge) => edges[edge].metres,
  edgeSeconds: (edge) => edges[edge].metres / 10,
};

export const wants = (passenger, origin, destination, more = {}) => ({
  passenger,
  row: 0,
  party: 1,
  appears: 0,
  origin,
  destination,
  x: roads.x(origin),
  y: roads.y(origin),
  givesUp: 900,
  arriveBy: null,
  bookedAt: null,
  cancelsAt: null,
  directMetres: roads.metres(origin, destination),
  directSeconds: roads.seconds(origin, destination),
  soloMicros: costOf(roads.metres(origin, destination), defaultSettings.tariff),
  ...more,
});

export const sees = (now, ...inSight) => ({ type: 'proceed', now, inSight, closing: false });
export const books = (now, request, pickup, dropoff) => ({
  type: 'book',
  now,
  request,
  offer: { pickup, dropoff, score: 0 },
});

/** A shuttle that starts at node 0 and has carried out `past`. */
export function given(past, { policy = builtInPolicies.get('paper'), seats = 12, fleet = {}, ...parameters } = {}) {
  const settings = {
    ...defaultSettings,
    fleet: { ...defaultSettings.fleet, idle: 'park', seats, ...fleet },
    policy: { ...defaultSettings.policy, ...parameters },
  };
  const rules = { roads, settings, policy };
  const shuttle = newShuttle({ type: 'ShuttleAdded', shuttle: '1', node: 0, seats }, 0);
  const when = (command) => {
    const result = decide(rules, shuttle, command);
    if (result._tag === 'Left') throw new Error(result.left);
    return result.right;
  };
  for (const command of past) for (const fact of when(command)) applyToShuttle(shuttle, fact, command.now);
  return { shuttle, when, at: (now) => ({ shuttle, now, position: positionAt(shuttle, now, roads), roads, settings }) };
}

export const only = (type, facts) => facts.filter((fact) => fact.type === type);
