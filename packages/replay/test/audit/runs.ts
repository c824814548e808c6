import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '@shuttles/log/internal/node';
import { scratchFolder } from '#testing/scratch.ts';
import { eventsOf, randomCase, simulationOf } from '../../../sim/test/random-run.js';
import { bothWays, mainStreet, mapOf, trip } from '../../../sim/test/street.js';
import { loadRun, Projection, verifyRun } from '../../src/index.js';

export { randomCase, trip };

// Nodes n0 to n6 lie along a street, 1 km and 100 s apart. n7 is 600 m up a side road from n2.
const places = [0, 1, 2, 3, 4, 5, 6].map((node) => [node * 1000, 0]);
const street = mapOf(bothWays([...mainStreet, [2, 7, 600]]), [...places, [2500, 300]]);
street.nodes.id = street.nodes.id.map((id) => `n${id}`);

/** The events and map bytes of a random case. */
export function simulated(given, changes = {}) {
  const simulation = simulationOf(given, changes);
  const map = Buffer.from(JSON.stringify(simulation.roadMap));
  const events = eventsOf({ ...simulation, map: { ...simulation.map, sha256: sha256(map) } });
  return { events: JSON.parse(JSON.stringify(events)), map };
}

/** One shuttle, parked at n0. */
export const onStreet = (trips, settings = {}) =>
  simulated(
    {
      ...{ map: street, seed: 1, policy: 'paper', size: 1, seats: 12, idle: 'park', dwell: 0, costPerKm: 1 },
      ...{ sightRadius: 0, hailRadius: 10_000, maxAngle: 20, maxDetour: 1.5, trips },
      ...settings,
    },
    { startNodes: [0] },
  );

/** Shuttle 1 works two shifts. W has a wheelchair. A walks from n0 to the stop at n1, and on from the one at n5. */
export const withStops = () =>
  onStreet(
    [
      trip('W', 1, 3, { needs: { wheelchairs: 1 } }),
      trip('A', 0, 6, { appears: 500 }),
      trip('B', 3, 5, { appears: 3000 }),
    ],
    {
      policy: 'fair',
      map: { ...street, stops: [1, 3, 5].map((node) => ({ id: `s${node}`, name: '', node })) },
      walking: { maxWalk: 1000, walkSpeed: 2 },
      fleet: [
        {
          shuttle: '1',
          seats: 2,
          wheelchairs: 1,
          shifts: [
            { from: 0, until: 2000 },
            { from: 3000, until: 4000, node: 3 },
          ],
        },
      ],
    },
  );

/** Everyone rides from n0 to n6, where the shuttle learns not to stay. */
export const rebalancing = () =>
  onStreet(
    [0, 1, 2, 3, 4, 5].map((at) => trip(`P${at}`, 0, 6, { appears: at * 1400 })),
    { policy: 'fair', idle: 'rebalance', hailRadius: 6000 },
  );

/** B's side road makes A pay 6.40 for a ride of 6.00. C wants to go back to n0. */
export const detour = () => onStreet([trip('A', 0, 6, { due: 1000 }), trip('B', 1, 7), trip('C', 3, 0)]);

/** B is quoted for sharing with C, who then cancels. */
export const cancellation = () =>
  onStreet([trip('C', 2, 5, { cancels: 50 }), trip('B', 2, 5, { appears: 10 })], { policy: 'fair' });

/** Lines with a sound chain, whatever the events say. */
export function chained(events) {
  let head = '';
  return events.map((event) => {
    const json = JSON.stringify({ ...event, hash: undefined });
    head = sha256(head + json);
    return `${json.slice(0, -1)},"hash":"${head}"}`;
  });
}

/** What the verifier finds in these events, once their chain is worked out. */
export async function faultIn({ events, map }) {
  const run = { file: 'events.jsonl', lines: () => [{ lines: chained(events), firstLine: 1 }], mapBytes: () => map };
  return (await verifyRun(run, { sha256 })).fault;
}

export const textOf = (lines) => lines.map((line) => `${line}\n`).join('');

export const load = ({ events, map }) => loadRun({ log: Buffer.from(textOf(chained(events))), map });

export function folderOf(log, map) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'events.jsonl'), log);
  writeFileSync(join(folder, 'network.json'), map);
  return folder;
}

export function project({ events }) {
  const projection = new Projection();
  for (const event of events) projection.add(event);
  return projection;
}

export const renumbered = (events) =>
  events.map((event, at) => ({ ...event, seq: at + 1, ...(event.type === 'RunFinished' && { events: at + 1 }) }));

/** The same run as an import would tell it: no plans, and a fare that the operator charged. */
export function asImport({ events, map }, distances) {
  const told = /^(Run|Shuttle|Drive|RideRequested|LegCompleted|Passenger(Boarded|Alighted|GaveUp))/;
  const retold = events
    .filter((event) => told.test(event.type))
    .map((event, at) => ({
      ...event,
      step: at + 1,
      ...(event.type === 'RunStarted' && { source: 'import', distances }),
      ...(event.type === 'PassengerAlighted' && { recordedMicros: 5_000_000 }),
    }));
  return { events: renumbered(retold), map };
}

/** A fork that changes only what is given, after the step that holds event `seq`. */
export function forked({ events, map }, seq, settings = events[0].settings) {
  const { step, time } = events[seq - 1];
  const fork = { seq: 0, step: step + 1, time, stream: 'run', type: 'RunForked', settings, without: [] };
  const later = events.filter((event) => event.step > step).map((event) => ({ ...event, step: event.step + 1 }));
  return { events: renumbered([...events.filter((event) => event.step <= step), fork, ...later]), map };
}
