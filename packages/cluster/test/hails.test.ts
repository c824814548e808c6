import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { verifyFolder } from '@shuttles/replay/node';
import { loadScenario, prepareRun } from '@shuttles/runner';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { startNats, until } from '#testing/nats-server.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { planeOf } from '../../formats/src/index.js';
import { ofType } from '../../sim/test/random-run.js';
import { subjectToken } from '../src/nats/subjects.js';
import { eventsIn, fullScenario, live, newFolder, smallRun, startWorker } from './fleet.js';
import { clientAt } from './witness.js';

const run = smallRun({ trips: [{ origin: 1, destination: 2 }] });
const { id: nodes, x, y } = run.roadMap.nodes;
const trip = { origin: nodes[4], destination: nodes[9] };
/** A degree is a kilometre. */
const hails = { plane: (lon, lat) => ({ x: lon * 1000, y: lat * 1000 }) };

async function openRun(context, { prepared = run, ...options } = {}, config = '') {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'nats.conf'), config);
  const { url } = await startNats(context, ['-js', '-sd', folder, '-c', join(folder, 'nats.conf')]);
  startWorker(url);
  const { nats, ask } = await clientAt(url);
  const out = newFolder();
  async function start(changes = {}) {
    let started = false;
    const stopper = new AbortController();
    const onNews = (line) => (started ||= line.startsWith('Run '));
    const all = { out, name: 'my town', speed: 2000, open: true, hails, onNews, signal: stopper.signal };
    const running = live(url, prepared, { ...all, ...options, ...changes });
    await until(() => started);
    return { running, stop: () => (stopper.abort(), running.catch(() => {})) };
  }
  return { nats, out, start, ask: (topic, body) => ask(`shuttles.run.my%20town.${topic}`, body), ...(await start()) };
}

test('a hail is answered, and its fare can be followed to the charge in the log', async (context) => {
  const { nats, ask, out, running } = await openRun(context);
  const updates = [];
  nats.subscribe('shuttles.run.my%20town.fare.a%2Eb%20%2A%3E', {
    callback: (_, update) => void updates.push(update.json()),
  });

  const { ride } = await ask('hail', { id: 'a.b *>', ...trip, partySize: 2 });
  expect(ride).toMatchObject({ id: 'a.b *>', status: 'waiting', fareMicros: null, currency: 'EUR' });
  await until(() => updates.at(-1)?.status === 'delivered');
  expect(await ask('ride', { id: 'a.b *>' })).toEqual({ ride: updates.at(-1) });
  expect(await ask('close')).toMatchObject({ open: false, speed: 2000, workers: 1 });
  await running;

  const own = eventsIn(out).filter(({ passenger }) => passenger === 'a.b *>');
  const [[requested], [accepted], [alighted]] = ['RideRequested', 'OfferAccepted', 'PassengerAlighted'].map((type) =>
    ofType(own, type),
  );
  expect(requested).toMatchObject({ seq: ride.seq, party: 2, origin: 4, destination: 9, soloMicros: ride.soloMicros });
  expect(updates.map(({ status }) => status)).toEqual(['waiting', 'booked', 'riding', 'delivered']);
  expect(updates[1]).toMatchObject({
    shuttle: accepted.shuttle,
    fareMicros: accepted.fareMicros,
    pickupAt: accepted.pickupAt,
  });
  expect(updates[3]).toMatchObject({ seq: alighted.seq, chargedMicros: alighted.chargedMicros });
  expect((await verifyFolder(out)).fault).toBeNull();
});

test('a hail from beside a street is met at the kerb, and not at the junction 150 m away', async (context) => {
  const scenario = await loadScenario(fullScenario({ policy: { name: 'fair' }, fleet: { size: 8, idle: 'park' } }));
  const prepared = await prepareRun(scenario, { open: true });
  const plane = await planeOf(prepared.roadMap);
  const { ask, out, running } = await openRun(context, { prepared, hails: { plane }, speed: 1e4 });
  const [origin, destination] = [
    { lon: 11.002, lat: 46.00605 },
    { lon: 11.014, lat: 46.00895 },
  ];
  await ask('hail', { id: 'ann', origin, destination });
  await ask('close');
  await running;

  const stops = eventsIn(out).filter(({ type, passenger }) => passenger === 'ann' && /Boarded|Alighted/.test(type));
  const { nodes } = prepared.roadMap;
  const away = [origin, destination].map(({ lon, lat }, end) => {
    const [stands, { node }] = [plane(lon, lat), stops[end]];
    return Math.hypot(nodes.x[node] - stands.x, nodes.y[node] - stands.y);
  });
  expect(Math.max(...away)).toBeLessThan(20);
  expect((await verifyFolder(out)).fault).toBeNull();
});

test('a hail sent twice at once, and again after a restart, is one ride', async (context) => {
  const { ask, out, stop, start } = await openRun(context, { speed: 1 });
  const hail = {
    id: '__proto__',
    origin: { lon: x[4] / 1000, lat: y[4] / 1000 },
    destination: nodes[9],
    time: '00:30',
  };
  const answers = await Promise.all([ask('hail', hail), ask('hail', hail)]);
  await stop();

  const { running } = await start({ speed: 2000 });
  answers.push(await ask('hail', hail));
  expect(answers.map(({ ride }) => ride.id)).toEqual(['__proto__', '__proto__', '__proto__']);
  expect((await ask('hail', { ...hail, destination: nodes[10] })).error.code).toBe('id_taken');
  await ask('close');
  await running;

  const own = eventsIn(out).filter(({ passenger }) => passenger === '__proto__');
  expect(ofType(own, 'RideRequested')).toMatchObject([{ origin: 4, appears: 1800, row: 1 }]);
  expect(ofType(own, 'PassengerAlighted')).toHaveLength(1);
  expect((await verifyFolder(out)).fault).toBeNull();
});

test('a bad request gets an error, and harms nothing', async (context) => {
  const { ask, out, running } = await openRun(context);
  const good = { id: 'x', ...trip };
  const cases = [
    ['', 'malformed', 'not JSON'],
    ['{"id":', 'malformed', 'not JSON'],
    [[], 'malformed', 'the message must be a JSON object'],
    ['['.repeat(8000) + ']'.repeat(8000), 'malformed', 'a JSON object'],
    [{ ...good, id: 'x'.repeat(500_000) }, 'malformed', 'longer than'],
    [gzipSync(JSON.stringify({ ...good, ['x'.repeat(5_000_000)]: 1 })), 'malformed', 'not JSON'],
    [trip, 'malformed', '"id" is missing'],
    [{ ...good, id: 7 }, 'malformed', '"id" must be text'],
    [{ ...good, id: '\ud800' }, 'malformed', '"id" must be text'],
    [{ ...good, origin: 4 }, 'malformed', '"origin" must be a node id as text'],
    [{ ...good, partySize: 0 }, 'malformed', '"partySize" must be a whole number'],
    [{ ...good, time: 'noon' }, 'malformed', '"time" must be seconds'],
    [{ ...good, seats: 2 }, 'malformed', '"seats" is not one of id, origin'],
    [{ ...good, destination: 'nowhere' }, 'off_map', 'the destination is no node'],
    [{ ...good, origin: { lon: 170, lat: 80 } }, 'off_map', 'over 250 m from any road'],
    [{ ...good, destination: trip.origin }, 'same_place', 'ends where it starts'],
    [{ ...good, arriveBy: 1 }, 'impossible_times', '"arriveBy" is before'],
    [{ ...good, time: 1, patience: 1 }, 'impossible_times', 'given up'],
    [{ ...good, time: 1e11 }, 'impossible_times', 'a week ahead'],
    [{ id: 'p0', origin: nodes[1], destination: nodes[2] }, 'id_taken', 'another ride'],
  ];
  for (const [body, code, words] of cases) {
    expect(await ask('hail', body)).toEqual({ error: { code, message: expect.stringContaining(words) } });
  }
  const field = fc.constantFrom('id', 'origin', 'destination', 'partySize', 'time', 'arriveBy', 'patience');
  const noise = fc.sample(fc.oneof(fc.uint8Array(), fc.dictionary(field, fc.jsonValue())), 200);
  for (const answer of await Promise.all(noise.map((body) => ask('hail', body))))
    expect(answer).toHaveProperty('error.code');
  expect((await ask('ride', { id: 'x' })).error.code).toBe('unknown');
  expect((await ask('ride', 'null')).error.code).toBe('malformed');

  await ask('close');
  expect((await running).summary).toMatchObject({ passengers: 1, delivered: 1 });
  expect((await verifyFolder(out)).fault).toBeNull();
});

test('the documented permissions suffice, and a wrong reply subject harms nothing', async (context) => {
  const allowed = '["shuttles.>", "$JS.>", "_INBOX.>"]';
  const config = `no_auth_user: all
    authorization { users: [{ user: all, password: x, permissions: { publish: ${allowed}, subscribe: ${allowed} } }] }`;
  const { nats, ask, running } = await openRun(context, {}, config);
  for (const reply of ['shuttles.run.my%20town.close', 'elsewhere'])
    nats.publish('shuttles.run.my%20town.hail', '', { reply });

  await ask('hail', { id: 'first', ...trip });
  expect(await ask('hail', { id: 'second', ...trip })).toHaveProperty('ride.id', 'second');
  await ask('close');
  expect((await running).summary.passengers).toBe(3);
});

test('a run that is not open takes no hails', async (context) => {
  const { ask, stop } = await openRun(context, { open: false, speed: 0.01 });
  expect((await ask('hail', { id: 'x', ...trip })).error.code).toBe('closed');
  await stop();
});

test('different ids make different tokens, each one short and plain', () =>
  fc.assert(
    fc.property(fc.uniqueArray(fc.string({ unit: 'binary', minLength: 1, maxLength: 300, size: 'max' })), (ids) => {
      const tokens = ids.map(subjectToken);
      expect(new Set(tokens).size).toBe(ids.length);
      for (const token of tokens) expect(token).toMatch(/^[\w%-]{1,600}$/);
    }),
  ));
