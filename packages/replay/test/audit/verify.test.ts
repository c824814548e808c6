import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '@shuttles/log/internal/node';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { verifyRun } from '../../src/index.js';
import { verifyFolder } from '../../src/node.js';
import { asImport, cancellation, chained, detour, folderOf, forked, load, onStreet } from './runs.js';
import { randomCase, renumbered, simulated, textOf, trip } from './runs.js';

const verifyLines = (lines, map, options = {}) =>
  verifyRun(
    { file: 'events.jsonl', lines: () => [{ lines, firstLine: 1 }], mapBytes: () => map },
    { sha256, ...options },
  );
const verifyEvents = ({ events, map }) => verifyLines(chained(events), map);
const find = (events, type, passenger?) =>
  events.find((event) => event.type === type && (passenger === undefined || event.passenger === passenger));

describe('a sound run', () => {
  it('passes, with a count of what was worked out', async () => {
    const run = await load(detour());
    expect(await verifyRun(run, { sha256 })).toEqual({
      ...{ ok: true, fault: null, events: run.length, head: run.eventAt(run.length).hash, anchored: false },
      ...{ legs: 3, fares: 2, quotes: 3, promises: 0, distances: 'routed' },
    });
  });

  it('passes on random towns, with parties, bookings and cancellations', () =>
    fc.assert(
      fc.asyncProperty(randomCase(), async (given) => {
        expect((await verifyEvents(simulated(given))).fault).toBeNull();
      }),
      { numRuns: 150 },
    ));

  it.each([
    ['a credit', cancellation],
    ['a fork', () => forked(detour(), 8)],
    ['recorded distances', () => asImport(detour(), 'recorded')],
    ['estimated distances', () => asImport(detour(), 'estimated')],
    ['no passengers', () => onStreet([])],
  ])('passes with %s', async (_, run) => expect((await verifyEvents(run())).fault).toBeNull());

  it('passes with Windows line endings, and leaves the folder as it was', async () => {
    const { events, map } = detour();
    const folder = folderOf(chained(events).join('\r\n'), map);
    expect((await verifyFolder(folder)).ok).toBe(true);
    expect(readdirSync(folder).sort()).toEqual(['events.jsonl', 'network.json']);
  });
});

describe('a damaged file', () => {
  const { events, map } = detour();
  const lines = chained(events);
  const faultIn = async (log, bytes = map) => (await verifyFolder(folderOf(log, bytes))).fault;

  it('is caught at whichever line was edited, dropped, doubled or swapped', async () => {
    for (const [at, line] of lines.entries()) {
      const lineOf = async (damaged) => (await verifyLines(damaged, map)).fault?.line;
      expect(await lineOf(lines.with(at, line.replace('"time":', '"time": ')))).toBe(at + 1);
      expect(await lineOf(lines.toSpliced(at, 1))).toBe(at + 1);
      expect(await lineOf(lines.toSpliced(at, 0, line))).toBe(at + 2);
      if (at > 0) expect(await lineOf(lines.toSpliced(at - 1, 2, line, lines[at - 1]))).toBe(at);
    }
  });

  it.each([
    ['an edit', lines.with(4, lines[4].replace('"party":1', '"party":2')), 'chain', 5],
    ['a first line that is gone', lines.slice(1), 'sequence', 1],
    ['a first line that is not JSON', lines.with(0, 'run'), 'syntax', 1],
    ['a line that is no event', lines.with(6, '{"seq":7}'), 'syntax', 7],
    ['no closing event', lines.slice(0, -1), 'unfinished', lines.length],
    ['nothing in it', [], 'unfinished', 1],
  ])('with %s', async (_, damaged, check, seq) => {
    expect(await faultIn(textOf(damaged))).toMatchObject({ check, seq, line: seq });
  });

  it('with a torn line, before or after the closing event', async () => {
    expect(await faultIn(textOf(lines).slice(0, -20))).toMatchObject({ check: 'unfinished', line: lines.length });
    expect(await faultIn(`${textOf(lines)}{"seq":`)).toMatchObject({ line: lines.length + 1 });
  });

  it('with another map', async () => {
    const other = Buffer.from(map.toString().replace('600', '601'));
    expect(await faultIn(textOf(lines), other)).toMatchObject({ check: 'map', seq: 1 });
  });

  it('is never passed, and never throws, whichever byte changes', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.nat(), fc.integer({ min: 1, max: 90 }), async (row, column, shift) => {
        const at = 1 + (row % (lines.length - 1));
        const bytes = Buffer.from(lines[at]);
        bytes[column % bytes.length] += shift;
        expect((await verifyLines(lines.with(at, bytes.toString()), map)).fault?.line).toBe(at + 1);
      }),
    ));

  it('is not blamed for a newer format or a missing map', async () => {
    const newer = folderOf(textOf(chained([{ format: 3 }])), map);
    await expect(verifyFolder(newer)).rejects.toThrow(/is in format 3/);
    const mapless = folderOf(textOf(lines), map);
    rmSync(join(mapless, 'network.json'));
    await expect(verifyFolder(mapless)).rejects.toThrow(/network.json: there is no such file/);
  });

  it('that was written afresh is caught only by its head', async () => {
    const head = JSON.parse(lines.at(-1)).hash;
    const rewritten = chained(onStreet([trip('A', 0, 6)]).events);
    expect((await verifyLines(rewritten, map)).ok).toBe(true);
    expect((await verifyLines(rewritten, map, { head })).fault).toMatchObject({ check: 'head', seq: rewritten.length });
    expect(await verifyLines(lines, map, { head: head.toUpperCase() })).toMatchObject({ ok: true, anchored: true });
    expect((await verifyLines(lines, map, { head: JSON.parse(lines[2]).hash })).fault.problem).toMatch(/of event 3$/);
  });
});

describe('a forgery with its hashes recomputed', () => {
  const fair = () => onStreet([trip('A', 1, 6, { due: 900 }), trip('B', 2, 4)], { policy: 'fair', dwell: 10 });
  const add = (field, amount) => (event) => (event[field] += amount);

  it.each([
    [
      'fare',
      detour,
      'PassengerAlighted',
      (event) => ['fareMicros', 'chargedMicros'].map((field) => (event[field] += 10_000)),
    ],
    [
      'fare',
      detour,
      'PassengerAlighted',
      (event) => ['roundingMicros', 'chargedMicros'].map((field) => (event[field] += 10_000)),
    ],
    ['fare', detour, 'PassengerAlighted', add('creditMicros', 1)],
    ['fare', detour, 'LegCompleted', (event) => (event.sharesMicros[0] += 1)],
    ['fare', detour, 'LegCompleted', add('costMicros', 1)],
    ['fare', detour, 'LegCompleted', add('metres', 0.001)],
    ['fare', detour, 'LegRepriced', (event) => (event.after.sharesMicros[0] -= 1)],
    ['fare', detour, 'FaresQuoted', (event) => (event.quotes[0].fareMicros -= 1)],
    ['fare', detour, 'RideRequested', add('soloMicros', 1)],
    ['invariant', detour, 'LegCompleted', (event) => event.riders.push('B')],
    ['invariant', detour, 'LegCompleted', add('from', 1)],
    ['invariant', detour, 'ShuttleDeparted', (event) => event.edges.reverse()],
    ['invariant', detour, 'ShuttleDeparted', add('metres', 1)],
    ['invariant', detour, 'ShuttleDeparted', add('arrives', 1)],
    ['invariant', detour, 'DriveShortened', add('edgeCount', 1)],
    ['invariant', detour, 'ShuttleArrived', add('node', 1)],
    ['invariant', detour, 'ShuttleAdded', add('node', 100)],
    ['invariant', detour, 'PassengerBoarded', add('party', 1)],
    ['invariant', detour, 'PassengerBoarded', add('walkMetres', 1)],
    ['invariant', detour, 'OriginInserted', add('walkMetres', 1)],
    ['invariant', detour, 'PassengerAlighted', add('lateSeconds', 1)],
    [
      'invariant',
      detour,
      'PassengerGaveUp',
      (event) => Object.assign(event, { passenger: 'A', stream: 'passenger:A' }),
    ],
    ['invariant', detour, 'RunStarted', (event) => (event.distances = 'recorded')],
    ['invariant', fair, 'LegCompleted', add('readyAt', -10)],
    ['sequence', detour, 'ShuttleArrived', (event) => (event.stream = 'run')],
    ['sequence', detour, 'ShuttleArrived', add('step', 2)],
    ['sequence', detour, 'PassengerAlighted', add('time', -1)],
    ['sequence', detour, 'RunFinished', add('events', 1)],
    ['promise', fair, 'OfferAccepted', (event) => (event.promises.quoteMicros += 1)],
  ])('fails the %s check at the event changed (%#)', async (check, run, type, change) => {
    const { events, map } = run();
    const event = find(events, type);
    change(event);
    expect((await verifyEvents({ events, map })).fault).toMatchObject({ check, seq: event.seq, type });
  });

  it.each([
    [/a ride of at most 760 s/, { longestRide: 761 }],
    [/not promised a pickup/, { pickupBefore: 901 }],
    [/not promised to arrive/, { arriveBy: null }],
    [/not promised their quote/, { quoteMicros: null }],
    [/boards at 100 s/, { pickupBefore: 100 }],
    [/rides for 530 s/, { longestRide: 529.999 }],
    [/arrives at 630 s/, { arriveBy: 629 }],
  ])('fails a promise that is loose or broken: %s', async (problem, promises) => {
    const run = fair();
    Object.assign(find(run.events, 'OfferAccepted', 'A').promises, promises);
    const { fault } = await verifyEvents(run);
    expect(fault.check).toBe('promise');
    expect(fault.problem).toMatch(problem);
  });

  const without = (unwanted) => (events) =>
    events.splice(0, Infinity, ...renumbered(events.filter((event) => !unwanted(event))));
  it.each([
    [/2 aboard and 1 seats/, detour, (events) => (events[0].settings.fleet.seats = events[1].seats = 1)],
    [/after their time to give up/, detour, (events) => (find(events, 'RideRequested', 'B').givesUp = 100)],
    [/before they appear/, detour, (events) => (find(events, 'RideRequested', 'B').appears = 101)],
    [
      /has no final status/,
      detour,
      (events) => Object.assign(find(events, 'PassengerGaveUp'), { type: 'PassengerAppeared' }),
    ],
    [/has not been told their fare/, detour, (events) => events.findLast((event) => event.quotes).quotes.shift()],
    [
      /cannot change the tariff/,
      () => forked(detour(), 2, onStreet([], { costPerKm: 2 }).events[0].settings),
      () => {},
    ],
    [/with no promises/, fair, without((event) => event.type === 'OfferAccepted')],
    [/by a newcomer/, cancellation, (events) => (events.findLast((event) => event.quotes).cause = 'joining')],
    [
      /has not completed the leg/,
      () => asImport(detour(), 'recorded'),
      (events) =>
        events.forEach(
          (event) =>
            event.type === 'LegCompleted' &&
            Object.assign(event, { type: 'PassengerSeen', passenger: 'A', node: 0, walkMetres: 0 }),
        ),
    ],
    [
      /before its stop is over/,
      () => asImport(detour(), 'recorded'),
      (events) => (find(events, 'PassengerBoarded').readyAt = 5),
    ],
  ])('fails where the consequence shows: %s', async (problem, make, change) => {
    const run = make();
    change(run.events);
    expect((await verifyEvents(run)).fault?.problem).toMatch(problem);
  });

  it('fails whichever amount of money is changed, on random towns', () =>
    fc.assert(
      fc.asyncProperty(randomCase(undefined, 15), fc.nat(), async (given, pick) => {
        const { events, map } = simulated(given);
        const amounts = [];
        const gather = (holder, event, isMoney) =>
          Object.entries(holder).forEach(([key, value]) => {
            if (typeof value === 'number' && (isMoney || key.endsWith('Micros'))) amounts.push({ holder, key, event });
            else if (value && typeof value === 'object') gather(value, event, key.endsWith('Micros'));
          });
        for (const event of events.slice(1)) gather(event, event, false);
        fc.pre(amounts.length > 0);
        const { holder, key, event } = amounts[pick % amounts.length];
        holder[key] += 1;
        expect((await verifyEvents({ events, map })).fault?.seq).toBe(event.seq);
      }),
    ));
});

it("takes none of core's pricing or reducers", () => {
  const folder = new URL('../../src/verify/', import.meta.url);
  const imported = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .flatMap((name) => [
      ...readFileSync(new URL(name, folder), 'utf8').matchAll(/import \{([^}]*)\} from '@shuttles\/core'/g),
    ])
    .flatMap(([, names]) => names.split(',').map((name) => name.trim()));
  expect(imported.filter((name) => !name.startsWith('type '))).toEqual(['InputError']);
});
