import { appendFileSync, writeFileSync } from 'node:fs';
import { firstValueFrom, lastValueFrom, Subject, tap, toArray, type Observable } from 'rxjs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { describeEvent, loadRun, Player, searchEvents, streamEvents, streamFigures } from '../../src/index.js';
import { streamPassenger, streamShuttle, streamStates } from '../../src/index.js';
import { asText, busyCase, record } from './recorded.js';

const all = <Item>(stream: Observable<Item>) => lastValueFrom(stream.pipe(toArray()));

test('events and states come in order, from and to any event', async () => {
  const { open, events, states } = record(busyCase(40));
  expect(await all(streamEvents(open()))).toEqual(events);
  expect(await all(streamEvents(open(), { from: 300, to: 310 }))).toEqual(events.slice(299, 310));
  expect(asText(await all(streamStates(open())))).toBe(asText(states.slice(1)));
  const some = await all(streamStates(open(), { from: 300, to: 310 }));
  expect(some).toEqual(states.slice(300, 311));
  expect(some.every(Object.isFrozen)).toBe(true);
});

test("one shuttle's and one passenger's streams agree with the whole state", async () => {
  const { open, events, states } = record(busyCase(40));
  const own = events.filter(({ stream }) => stream === 'shuttle:2');
  expect(await all(streamShuttle(open(), '2'))).toEqual(
    own.map((event) => ({ event, shuttle: states[event.seq].shuttles.get('2') })),
  );
  const { passenger: id } = events.find(({ type }) => type === 'PassengerAlighted');
  expect(await all(streamPassenger(open(), id))).toEqual(
    open()
      .find({ passenger: id })
      .map((event) => ({ event, passenger: states[event.seq].passengers.get(id) })),
  );
});

test('running figures are those of the state at each sample, and end with the totals', async () => {
  const { open, states } = record(busyCase(40));
  const figures = await all(streamFigures(open(), { every: 120 }));
  expect(figures.length).toBeGreaterThan(5);
  expect(figures.at(-1)).toMatchObject({ ...states.at(-1).totals, waiting: 0, riding: 0 });
  for (const sample of figures.slice(0, -1)) {
    const { seq, totals, passengers } = states.findLast(({ time }) => time <= sample.time);
    const riding = [...passengers.values()].filter(({ status }) => status === 'riding').length;
    expect(sample).toMatchObject({ ...totals, seq, riding });
    expect(sample.time % 120).toBe(0);
  }
});

test('a paced stream gives each event when it is due', async () => {
  const { load, events } = record(busyCase(10));
  const run = await load();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const start = performance.now();
  const lags: number[] = [];
  let done = false;
  streamEvents(run, { speed: 10 }).subscribe({
    next: ({ time }) => lags.push(performance.now() - start - (time - events[0].time) * 100),
    complete: () => (done = true),
  });
  while (!done) await new Promise(setImmediate).then(() => vi.advanceTimersToNextTimer());
  expect(lags).toHaveLength(events.length);
  expect(lags.filter((lag) => Math.abs(lag) > 1)).toEqual([]);
});

test('following a file gives what is written later, and ends with the run', async () => {
  const { file, log, open, events } = record(busyCase(20));
  writeFileSync(file, log.subarray(0, 9000));
  const writeTheRest = tap(({ seq }) => seq === 1 && appendFileSync(file, log.subarray(9000)));
  expect(await all(streamEvents(open(), { follow: true }).pipe(writeTheRest))).toEqual(events);
});

test('a search finds text in any case, within a filter', async () => {
  const { open, events } = record(busyCase());
  const run = open();
  const expected = events
    .filter((event) => describeEvent(event, run).includes('boarded shuttle 2 '))
    .map(({ seq }) => seq);
  const steps = await all(searchEvents(run, 'BOARDED shuttle 2 at'));
  expect(expected).not.toEqual([]);
  expect(steps[0].progress).toBeLessThan(1);
  expect(steps.at(-1)).toEqual({ seqs: Uint32Array.from(expected), progress: 1 });
  expect((await firstValueFrom(searchEvents(run, 'boarded shuttle 2 at', { shuttle: '3' }))).seqs).toHaveLength(0);
});

describe('a player', () => {
  function playing(run, options = {}) {
    const frames = new Subject<number>();
    const player = new Player(run, { frames, speed: 60, ...options });
    let now = 0;
    const wait = (seconds: number) => [now, (now += seconds * 1000)].forEach((time) => frames.next(time));
    player.play();
    return { player, wait, frames, start: run.started.time };
  }

  test('plays, pauses, changes speed and reverses', () => {
    const { open, states } = record(busyCase(40));
    const { player, wait, start, frames } = playing(open());
    const expectAt = (time: number) => {
      const state = states.findLast((state) => state.time <= time);
      expect(player.moment).toMatchObject({ time, seq: state.seq });
      expect(player.moment.state).toEqual(state);
    };
    wait(10);
    expectAt(start + 600);
    player.pause();
    wait(99);
    expectAt(start + 600);
    expect(frames.observed).toBe(false);
    player.setSpeed(10);
    player.reverse();
    player.play();
    wait(10);
    expectAt(start + 500);
  });

  test('pauses at both ends, and steps by events', () => {
    const run = record(busyCase(10)).open();
    const { player, wait, start } = playing(run);
    wait(1e6);
    expect(player.moment).toMatchObject({ seq: run.length, time: run.endTime, playing: false });
    player.step(-2);
    expect(player.moment).toMatchObject({ seq: run.length - 2, time: run.eventAt(run.length - 2).time });
    player.reverse();
    player.play();
    wait(1e6);
    expect(player.moment).toMatchObject({ time: start, playing: false });
    player.step(-1e6);
    expect(player.moment.seq).toBe(1);
  });

  test('following, waits at the end of a growing log', async () => {
    const { log, map, events } = record(busyCase(10));
    const run = await loadRun({ log: log.subarray(0, 9000), map, growing: true });
    const { player, wait } = playing(run, { follow: true });
    wait(1e6);
    expect(player.moment).toMatchObject({ seq: run.length, playing: true });
    run.append(log.subarray(9000));
    wait(1e6);
    expect(player.moment).toMatchObject({ seq: events.length, playing: false });
  });
});
