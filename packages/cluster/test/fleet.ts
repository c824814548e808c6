import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeMap } from '@shuttles/runner/internal';
import { verifyFolder } from '@shuttles/replay/node';
import { expect, onTestFinished } from 'vitest';
import { scratchFolder } from '#testing/scratch.ts';
import { eventsOf, simulationOf } from '../../sim/test/random-run.js';
import { runLive, runWorker } from '../src/index.js';

export const natsAt = (url: string) => ({ url, environment: {}, waitSeconds: 60 });

/** A worker in this process. Calling the result makes it leave. */
export function startWorker(url: string, options = {}) {
  const stopper = new AbortController();
  const ended = runWorker({ nats: natsAt(url), signal: stopper.signal, ...options });
  ended.catch(() => {});
  const leave = () => (stopper.abort(), ended);
  onTestFinished(leave);
  return leave;
}

const trip = { appears: 600, patience: 900, party: 1, due: null, ahead: null, cancels: null };
const town = {
  seed: 3,
  nodes: 25,
  policy: 'fair',
  size: 3,
  seats: 4,
  idle: 'park',
  sightRadius: 200,
  hailRadius: 3000,
};
const rules = { maxAngle: 90, maxDetour: 1.5, dwell: 20, costPerKm: 1 };

/** A prepared run in a small town. */
export function smallRun({ trips = [], ...given }, changes = {}) {
  const run = simulationOf({ ...town, ...rules, ...given, trips: trips.map((own) => ({ ...trip, ...own })) }, changes);
  return { ...run, map: describeMap(run.roadMap), warnings: [] };
}

export const crowd = (count: number) =>
  Array.from({ length: count }, (_, row) => ({ origin: row * 7, destination: row * 11 + 3, appears: 600 + 40 * row }));

export const newFolder = () => join(scratchFolder(), 'run');

export const live = (url: string, run, options) => runLive(run, { nats: natsAt(url), speed: 1e9, ...options });

export const eventsIn = (out: string) =>
  readFileSync(join(out, 'events.jsonl'), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

/** The recording verifies, and after its header it is what one process would have written. */
export async function expectAsEmbedded(out: string, run) {
  expect((await verifyFolder(out)).fault).toBeNull();
  const lines = (events) => events.slice(1).map((event) => JSON.stringify({ ...event, hash: undefined }));
  expect(lines(eventsIn(out))).toEqual(lines(eventsOf(run)));
}
