import { eventTypes } from '@shuttles/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { effectOf, historyOf, loadRun, nextBreak } from '../../src/index.js';
import { packExcerpt, unpackExcerpt } from '../../src/time-travel/log-excerpt.js';
import { formatPath, parsePath, valueAt } from '../../src/time-travel/value-path.js';
import { asText, busyCase, collect, randomCase, record } from './recorded.js';

const moves = fc.array(fc.oneof(fc.record({ to: fc.nat() }), fc.record({ by: fc.integer({ min: -30, max: 30 }) })), {
  minLength: 15,
});

test('seeking to any event, in any order, equals reducing from the start', () =>
  fc.assert(
    fc.asyncProperty(randomCase(undefined, 120), moves, async (given, moves) => {
      const { open, load, states } = record(given);
      for (const run of [open(), open(), await load()]) {
        let seq = 0;
        for (const move of moves) {
          seq = Math.abs('to' in move ? move.to : seq + move.by) % states.length;
          expect(asText(run.stateAt(seq))).toBe(asText(states[seq]));
        }
      }
    }),
    { numRuns: 15 },
  ));

test('stepping back from the end passes every state, across snapshots, down to the first', () => {
  const { open, states, log } = record(busyCase());
  expect(log.length).toBeGreaterThan(1_000_000);
  const run = open();
  for (let seq = run.length; seq > 0; seq -= 37) expect(asText(run.stateAt(seq))).toBe(asText(states[seq]));
  expect(run.stateAt(0)).toEqual(states[0]);
  expect(() => run.stateAt(states.length)).toThrow(`there is no event ${states.length}.\nChoose one from 0 to`);
});

test('an excerpt, reduced by its receiver, gives the state and the events after it', () => {
  const { open, states } = record(busyCase());
  const run = open();
  for (const from of [1, 2, ...[0.3, 0.6, 0.9, 1].map((share) => Math.floor(share * run.length))]) {
    const { state, events } = [...packExcerpt(run, from, from + 100)].reduce(unpackExcerpt, undefined);
    expect(asText(state)).toBe(asText(states[from]));
    expect(events.slice(0, 100)).toEqual([...run.eventsIn(from + 1, from + 100)]);
  }
});

test('a time leads to the last event at or before it', () => {
  const { open, events } = record(busyCase());
  const run = open();
  const times = [...new Set(events.map(({ time }) => time))].flatMap((time) => [time - 0.001, time]);
  for (const time of [...times, 1e9])
    expect(run.seqAt(time)).toBe(events.findLast((event) => event.time <= time)?.seq ?? 0);
});

test('1,000 events with one timestamp are told apart by their number', () => {
  const run = record(busyCase(1, { size: 1000, idle: 'park' })).open();
  expect(run.eventAt(1001).time).toBe(run.eventAt(1).time);
  expect([1001, 2, 700].map((seq) => run.stateAt(seq).shuttles.size)).toEqual([1000, 1, 699]);
  expect(run.stateAtTime(run.started.time).shuttles.size).toBe(1000);
});

test('the index selects the same events as a search of their text', async () => {
  const { open, events } = record(busyCase(60));
  const run = open();
  const maybe = <Value>(values: readonly Value[]) => fc.constantFrom(undefined, undefined, ...values);
  const filters = fc.record({
    types: fc.option(fc.subarray([...eventTypes]), { nil: undefined }),
    shuttle: maybe(['1', '8', 'none']),
    passenger: maybe(['p0', 'p7', 'p59', 'none']),
  });
  const agrees = fc.asyncProperty(filters, async ({ types, shuttle, passenger }) => {
    const expected = events
      .filter((event) => types?.includes(event.type) ?? true)
      .filter((event) => !shuttle || event.stream === `shuttle:${shuttle}`)
      .filter((event) => !passenger || JSON.stringify(event).includes(`"${passenger}"`));
    expect(asText(run.find({ types, shuttle, passenger }))).toBe(asText(expected));
    expect(asText(await collect(run.batches({ types, shuttle, passenger })))).toBe(asText(expected));
  });
  await fc.assert(agrees, { numRuns: 40 });
});

test('ids stay text, and distinct, through the index and snapshots', () => {
  const ids = ['007', '7', '12345678901234567890', '__proto__', 'a.b "c"\n🚐'];
  const given = busyCase();
  const { open, states } = record({ ...given, trips: given.trips.map((trip, row) => ({ ...trip, id: ids[row] })) });
  const run = open();
  for (const passenger of ids) {
    const [request] = run.find({ passenger });
    expect(request).toMatchObject({ passenger, row: ids.indexOf(passenger) });
    expect(run.stateAt(request.seq)).toEqual(states[request.seq]);
    expect(parsePath(formatPath(['passengers', passenger, 'status']))).toEqual(['passengers', passenger, 'status']);
  }
});

test("an event's changes lead from the state before it to the state after", () => {
  const { open, states } = record(busyCase(25));
  const run = open();
  for (let seq = 1; seq <= run.length; seq++) {
    const { before, after, changes, event } = effectOf(run, seq);
    expect(asText([before, after])).toBe(asText([states[seq - 1], states[seq]]));
    const patched = Object.assign(structuredClone(before), { seq, step: event.step, time: event.time });
    for (const { path, before: old, after: value } of changes) {
      expect(old).toEqual(valueAt(before, path));
      const [parent, key] = [valueAt(patched, path.slice(0, -1)), path.at(-1)];
      if (parent instanceof Map) void (value === undefined ? parent.delete(key) : parent.set(key, value));
      else if (value === undefined) parent.length = Math.min(parent.length, key);
      else parent[key] = value;
    }
    expect(asText(patched)).toBe(asText(after));
  }
});

test.each([
  'passengers.p3',
  'passengers.p11.fareMicros',
  'shuttles.2.riders',
  'shuttles.2.stops.0.leg.costMicros',
  'totals.chargedMicros',
  'finished',
])('the events that changed %s are those where neighbouring states differ', (text) => {
  const { open, states } = record(busyCase(60));
  const path = parsePath(text);
  const values = states.map((state) => valueAt(state, path));
  const expected = values.flatMap((after, seq) =>
    seq > 0 && asText(after) !== asText(values[seq - 1]) ? [[seq, values[seq - 1], after]] : [],
  );
  expect(expected).not.toEqual([]);
  expect(historyOf(open(), path).map(({ event, before, after }) => [event.seq, before, after])).toEqual(expected);
});

test('a fare breakpoint stops where that fare changes, going either way', () => {
  const run = record(busyCase(60)).open();
  const told = (id: string) => historyOf(run, ['passengers', id, 'fareMicros']).filter(({ after }) => after != null);
  const passenger = run.passengerIds().find((id) => told(id).length > 2);
  for (const direction of [1, -1] as const) {
    const stops = [];
    let seq = direction > 0 ? 0 : run.length;
    while ((seq = nextBreak(run, { fareChange: true, passenger }, seq, direction)) !== undefined) stops.push(seq);
    expect(direction > 0 ? stops : stops.reverse()).toEqual(told(passenger).map(({ event }) => event.seq));
  }
});

test('a run that grows by odd pieces can be sought at every stage', async () => {
  const { log, map, states, events } = record(busyCase());
  const progress: number[] = [];
  const run = await loadRun({
    log: log.subarray(0, 5000),
    map,
    growing: true,
    onProgress: (bytes) => progress.push(bytes),
  });
  const followed = collect(run.batches({ follow: true }));
  for (let start = 5000; start < log.length; start += 30_011) {
    expect(run.finished).toBe(false);
    run.append(log.subarray(start, start + 30_011));
    expect(asText(run.stateAt(run.length))).toBe(asText(states[run.length]));
    await Promise.resolve();
  }
  expect([run.length, run.finished, progress]).toEqual([events.length, true, [5000]]);
  expect(asText(await followed)).toBe(asText(events));
});
