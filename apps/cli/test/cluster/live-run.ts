import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { scratchFolder } from '#testing/scratch.ts';
import { start } from './processes.js';

/** The first four begin where the shuttles stand, and under either policy last for half of the run or more. */
const TRIPS = `id,time,origin,destination
p0,0,98,147
p1,0,377,26
p2,0,74,123
p3,0,268,317
p4,30,86,135
p5,60,183,232
p6,90,171,220
p7,120,365,14
p8,150,159,208
p9,180,256,305
`;

const SLOW_TOWN = {
  network: { town: 1, speedFactor: 0.25 },
  demand: { file: 'trips.csv' },
  fleet: { size: 4, start: ['98', '377', '74', '268'] },
};

export function scenarioWith(keys: object, files: Record<string, string> = {}) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries({
    'trips.csv': TRIPS,
    ...files,
    'scenario.json': JSON.stringify({ ...SLOW_TOWN, ...keys }),
  }))
    writeFileSync(join(folder, name), text);
  return { folder, file: join(folder, 'scenario.json'), out: join(folder, 'live') };
}

export const startLive = (url: string, { file, out }, ...flags: string[]) =>
  start(['live', file, '--nats', url, '--out', out, '--speed', '400', '--lease', '2', '--wait', '90', ...flags]);

export const logOf = (run: string) =>
  existsSync(join(run, 'events.jsonl')) ? readFileSync(join(run, 'events.jsonl'), 'utf8') : '';
export const eventsOf = (run: string) =>
  logOf(run)
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
export const ofType = (events, type: string) => events.filter((event) => event.type === type);
export const boardings = (run: string) => logOf(run).split('"PassengerBoarded"').length - 1;
const unplaced = (event: object) => JSON.stringify({ ...event, seq: undefined, hash: undefined });

/** The run ends, verifies, holds all that JetStream acknowledged, and boards and charges nobody twice. */
export async function expectSound(live, { out }, witness) {
  const { status, stderr } = await live.ended;
  expect(status, stderr).toBe(0);
  expect(await start(['verify', out]).ended).toMatchObject({ status: 0 });
  const events = eventsOf(out);
  const recorded = new Set(events.map(unplaced));
  await witness.flush();
  const acknowledged = witness.acknowledged().flatMap((entry) => entry.events);
  expect(acknowledged.length).toBeGreaterThan(events.length / 2);
  expect(acknowledged.filter((event) => !recorded.has(unplaced(event)))).toEqual([]);
  const [boarded, charged] = ['PassengerBoarded', 'PassengerAlighted'].map((type) =>
    ofType(events, type)
      .map(({ passenger }) => passenger)
      .sort(),
  );
  expect(boarded).toEqual([...new Set(boarded)]);
  expect(charged).toEqual(boarded);
}

export async function expectAsEmbedded({ folder, file, out }) {
  const embedded = join(folder, 'embedded');
  await start(['run', file, '--out', embedded]).ended;
  expect(eventsOf(out).slice(1).map(unplaced)).toEqual(eventsOf(embedded).slice(1).map(unplaced));
}
