import { lastValueFrom, map, mergeAll, toArray } from 'rxjs';
import { beforeEach, describe, expect, it } from 'vitest';
import { scribbleOn } from '#testing/scribble.ts';
import * as replay from '../src/index.js';
import { asText, busyCase, collect, record } from './timeline/recorded.js';

let recorded, passenger, shuttle, seq;
beforeEach(() => {
  recorded = record(busyCase(25));
  ({ passenger, shuttle, seq } = recorded.events.findLast((event) => event.type === 'PassengerBoarded'));
});

/** `see` gets each answer the moment that it is given, so that it can spoil a stream that is under way. */
const each = (stream, see) => lastValueFrom(stream.pipe(map(see), toArray()));
const folded = (run, operator, see) => each(replay.streamBatches(run).pipe(operator, mergeAll()), see);

const questions = {
  started: (run, see) => see(run.started),
  map: (run, see) => [see(run.map()), see(run.mapBytes()), run.nodeName(1)],
  stateAt: (run, see) => [0, seq, seq + 1, seq + 20, seq - 1, 3].map((at) => see(run.stateAt(at))),
  events: (run, see) => [see(run.eventAt(1)), see([...run.eventsIn(1, seq)]), see(run.find({ passenger }))],
  ids: (run, see) => [
    see(run.shuttleIds()),
    see(run.passengerIds()),
    see(run.select({})),
    see(run.select({ shuttle })),
  ],
  batches: async (run, see) => see(await collect(run.batches())),
  effectOf: (run, see) => [1, seq - 1, seq].map((at) => see(replay.effectOf(run, at))),
  historyOf: (run, see) => see(replay.historyOf(run, ['shuttles', shuttle, 'stops'])),
  receiptOf: (run, see) => see(replay.receiptOf(run, passenger)),
  streamEvents: (run, see) => each(replay.streamEvents(run), see),
  streamStates: (run, see) => each(replay.streamStates(run, { from: seq - 30, to: seq }), see),
  streamShuttle: (run, see) => each(replay.streamShuttle(run, shuttle), see),
  streamPassenger: (run, see) => each(replay.streamPassenger(run, passenger), see),
  streamFigures: (run, see) => each(replay.streamFigures(run), see),
  searchEvents: (run, see) => each(replay.searchEvents(run, 'boarded'), see),
  toReceipts: (run, see) => folded(run, replay.toReceipts(run), see),
  diffRuns: async (run, see) => see(await replay.diffRuns(run, run)),
  projection: async (run, see) => {
    const projection = await replay.projectRun(run);
    const ask = () => [
      projection.passengers(),
      projection.shuttles(),
      replay.ledgerOf(projection),
      replay.summaryOf(projection),
    ];
    return [see(ask()), see(ask())];
  },
  player: (run, see) => {
    const player = new replay.Player(run);
    return [see(player.moment), (player.step(5), see(player.moment)), (player.step(), see(player.moment))];
  },
};

function spoiling(answer) {
  const text = asText(answer);
  scribbleOn(answer);
  return text;
}

async function answers(run, see) {
  const all = {};
  for (const [name, ask] of Object.entries(questions)) all[name] = await ask(run, see);
  return all;
}

describe.each([
  ['on disk', () => recorded.open()],
  ['in memory', () => recorded.load()],
])('a run %s', (_, open) => {
  it('gives the same answers, whatever is done to the earlier ones', async () => {
    const expected = await answers(await open(), asText);
    const run = await open();
    expect(await answers(run, spoiling)).toEqual(expected);
    expect(await answers(run, asText)).toEqual(expected);
  });

  it('lets a program change an event or a receipt that it has read', async () => {
    const run = await open();
    const [leg] = run.find({ passenger, types: ['LegCompleted'] }).slice(-1);
    run.stateAt(leg.seq);
    const [streamed] = await collect(run.batches({ from: leg.seq, to: leg.seq }));
    for (const own of [leg, streamed, run.eventAt(leg.seq), replay.receiptOf(run, passenger).legs.at(-1)]) {
      own.riders.push('mine');
      own.note = 'mine';
      expect(own.riders.at(-1)).toBe(own.note);
    }
  });
});

it('keeps no hold on the bytes that a run is loaded from', async () => {
  const [log, map] = [Buffer.from(recorded.log), Buffer.from(recorded.map)];
  const run = await replay.loadRun({ log, map });
  scribbleOn([log, map]);
  expect(run.eventAt(seq)).toEqual(recorded.events[seq - 1]);
  expect(run.map()).toEqual(JSON.parse(recorded.map));
});
