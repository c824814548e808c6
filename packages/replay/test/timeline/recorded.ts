import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { evolve, initialState } from '@shuttles/core';
import { createLog } from '@shuttles/log/internal/node';
import { scratchFolder } from '#testing/scratch.ts';
import fc from 'fast-check';
import { eventsOf, randomCase, simulationOf } from '../../../sim/test/random-run.js';
import { loadRun } from '../../src/index.js';
import { openRun } from '../../src/node.js';

export { randomCase };

const simulated = new Map();

/** Many tests ask for the same case, and few for its states. Those are frozen, so they can be shared. */
function simulateOnce(given) {
  const key = JSON.stringify(given);
  if (!simulated.has(key)) {
    const simulation = simulationOf(given);
    simulated.set(key, { roadMap: simulation.roadMap, events: eventsOf(simulation) });
  }
  return simulated.get(key);
}

function statesOf(events) {
  const states = [initialState()];
  for (const event of events) states.push(evolve(states.at(-1), event));
  return states;
}

/** Simulates a case into a run folder. `states[seq]` is the state after that event, reduced from the start. */
export function record(given) {
  const simulation = simulateOnce(given);
  const { events } = simulation;
  const folder = scratchFolder();
  const file = join(folder, 'events.jsonl');
  const writer = createLog(file);
  writer.append(events);
  writer.close();
  const map = Buffer.from(JSON.stringify(simulation.roadMap));
  writeFileSync(join(folder, 'network.json'), map);
  const log = readFileSync(file);
  return {
    folder,
    file,
    log,
    map,
    get states() {
      return (simulation.states ??= statesOf(events));
    },
    events: log
      .toString()
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line)),
    open: (options?) => openRun(folder, options),
    load: () => loadRun({ log, map }),
  };
}

const [{ trips }] = fc.sample(
  randomCase(['fair'], 400).filter((given) => given.trips.length > 300),
  { seed: 1, numRuns: 1 },
);

/** A run with pooled rides; 300 passengers make it long enough for several snapshots. */
export const busyCase = (passengers = 300, changes = {}) => ({
  ...{ seed: 3, nodes: 30, policy: 'fair', size: 8, seats: 12, idle: 'wander', dwell: 20, costPerKm: 1 },
  ...{ sightRadius: 200, hailRadius: 3000, maxAngle: 90, maxDetour: 3 },
  trips: trips.slice(0, passengers),
  ...changes,
});

export async function collect<Item>(batches: AsyncIterable<Item[]>) {
  const items: Item[] = [];
  for await (const batch of batches) items.push(...batch);
  return items;
}

/** Equality that also holds the order of Maps, and is quick on large states. */
export const asText = (value: unknown) => JSON.stringify(value, (_, item) => (item instanceof Map ? [...item] : item));
