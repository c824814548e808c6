import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createLog } from '@shuttles/log/internal/node';
import { scratchFolder } from '#testing/scratch.ts';
import { eventsOf, simulationOf } from '../../../packages/sim/test/random-run.js';

const nodes = [0, 1, 2, 3, 4];
const forth = nodes.slice(0, -1);
const back = nodes.slice(1);

/** Five nodes in a row, a to e, a kilometre and 100 s apart. */
const street = {
  format: 1,
  credit: null,
  crs: null,
  nodes: { id: [...'abcde'], x: nodes.map((node) => node * 1000), y: nodes.map(() => 0) },
  edges: {
    from: [...forth, ...back],
    to: [...back, ...forth],
    metres: Array(8).fill(1000),
    seconds: Array(8).fill(100),
    bends: Array(8).fill([]),
  },
};

/** From 07:00 one shuttle takes A from a to e. B hails at 07:00:50, and shares the ride from b to d. */
export function sharedRide(second = 'B') {
  const trip = { party: 1, patience: 900, due: null, ahead: null, cancels: null };
  const trips = [
    { ...trip, id: 'A', origin: 0, destination: 4, appears: 25_200 },
    { ...trip, id: second, origin: 1, destination: 3, appears: 25_250 },
  ];
  const fleet = { size: 1, seats: 4, idle: 'park', sightRadius: 200, dwell: 0 };
  const policy = { policy: 'fair', maxAngle: 20, maxDetour: 1.5, hailRadius: 3000 };
  const given = { map: street, seed: 1, costPerKm: 1, trips, ...fleet, ...policy };
  const folder = scratchFolder();
  const file = join(folder, 'events.jsonl');
  const writer = createLog(file);
  writer.append(eventsOf(simulationOf(given, { startNodes: [0] })));
  writer.close();
  writeFileSync(join(folder, 'network.json'), JSON.stringify(street));
  const text = readFileSync(file, 'utf8');
  return { folder, file, text, events: jsonLines(text) };
}

export const jsonLines = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
