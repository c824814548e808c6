import fc from 'fast-check';
import { connect, firstValueFrom, forkJoin, from, lastValueFrom, map, mergeAll, of, take, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { fold, ledgerOf, receiptOf, streamBatches, summaryOf } from '../src/index.js';
import { toFigures, toLedger, toReceipts, toSummary } from '../src/index.js';
import { PassengerTable } from '../src/projections/passenger-table.js';
import { cancellation, detour, load, project, randomCase, simulated } from './audit/runs.js';

const all = (batches) => lastValueFrom(batches.pipe(mergeAll(), toArray()));

describe('fold', () => {
  const sums = fold({
    initial: () => 0,
    evolve: (sum, value, emit) => {
      if (value < 0) throw new Error('negative');
      emit(sum + value);
      return sum + value;
    },
    finish: (sum, emit) => emit(`${sum} in all`),
  });

  it('answers each batch with a batch, and starts afresh for each subscriber', async () => {
    const answers = of([1, 2], [], [3]).pipe(sums, toArray());
    const expected = [[1, 3], [6], ['6 in all']];
    expect(await Promise.all([lastValueFrom(answers), lastValueFrom(answers)])).toEqual([expected, expected]);
  });

  it('gives what came before an error, and nothing after it', async () => {
    const seen = [];
    const reading = of([1, -1, 2], [3])
      .pipe(sums)
      .forEach((batch) => seen.push(batch));
    await expect(reading).rejects.toThrow('negative');
    expect(seen).toEqual([[1]]);
  });
});

describe('streamBatches', () => {
  function endless() {
    const source = {
      read: 0,
      async *batches() {
        for (;;) yield [++source.read];
      },
    };
    return source;
  }
  const aWhile = () => new Promise((resolve) => setTimeout(resolve, 5));

  it('reads on only when the consumer is ready', async () => {
    const source = endless();
    let resume;
    const subscription = streamBatches(source, {
      ready: () => new Promise((resolve) => (resume = resolve)),
    }).subscribe();
    await aWhile();
    expect(source.read).toBe(1);
    resume();
    await aWhile();
    expect(source.read).toBe(2);
    subscription.unsubscribe();
  });

  it('stops reading when the subscriber leaves', async () => {
    const source = endless();
    await lastValueFrom(streamBatches(source).pipe(take(3)));
    await aWhile();
    expect(source.read).toBe(3);
  });
});

it('answers several questions in one reading, however the events are batched', async () => {
  const recorded = detour();
  const run = await load(recorded);
  const ask = (events) =>
    forkJoin({
      summary: events.pipe(toSummary(run)),
      ledger: events.pipe(toLedger(run)),
      receipts: events.pipe(toReceipts(run), mergeAll(), toArray()),
      figures: events.pipe(toFigures(run), mergeAll(), toArray()),
    });
  const whole = await lastValueFrom(of(recorded.events).pipe(connect(ask)));
  expect(await lastValueFrom(from(recorded.events.map((event) => [event])).pipe(connect(ask)))).toEqual(whole);
  expect(whole.summary).toEqual(summaryOf(project(recorded)));
  expect(whole.ledger).toEqual(ledgerOf(project(recorded)));
  expect(whole.receipts.map(({ passenger, chargedMicros }) => [passenger, chargedMicros])).toContainEqual([
    'A',
    6_400_000,
  ]);
});

describe('toReceipts', () => {
  it('emits a receipt with the event that ends its trip', async () => {
    const recorded = cancellation();
    const run = await load(recorded);
    let seq = 0;
    const events = from(
      (function* () {
        for (const event of recorded.events) yield [((seq = event.seq), event)];
      })(),
    );
    const [receipt, read] = await firstValueFrom(
      events.pipe(
        toReceipts(run),
        map(([first]) => [first, seq]),
      ),
    );
    expect(receipt).toMatchObject({ passenger: 'C', status: 'cancelled', outcome: { seq: read } });
  });

  it('gives everyone the receipt that the index gives them, also in a log that is cut short', () =>
    fc.assert(
      fc.asyncProperty(
        randomCase(['paper', 'fair']),
        fc.double({ min: 0.5, max: 1, noNaN: true }),
        async (given, share) => {
          const { events, map } = simulated(given);
          const run = await load({ events: events.slice(0, Math.ceil(events.length * share)), map });
          const receipts = await all(streamBatches(run).pipe(toReceipts(run)));
          expect(receipts.map(({ passenger }) => passenger).sort()).toEqual(run.passengerIds().toSorted());
          for (const receipt of receipts) expect(receipt).toEqual(receiptOf(run, receipt.passenger));
        },
      ),
      { numRuns: 25 },
    ));
});

it('keeps every field of thousands of passengers, in the order of their rows', () => {
  const records = Array.from({ length: 9000 }, (_, at) => ({
    id: `p${at}`,
    row: (at * 7919) % 4500,
    status: at === 5000 ? 'riding' : 'delivered',
    boarded: at % 3 === 0 ? null : at / 8,
    party: 1,
    ...(at % 5 === 0 && { person: `someone ${at}` }),
  }));
  const table = new PassengerTable();
  for (const record of records) table.add({ ...record });
  const inOrder = () => records.toSorted((one, other) => one.row - other.row);
  expect([...table.inRowOrder()]).toStrictEqual(inOrder());
  table.get('p3').boarded = records[3].boarded = 12;
  expect([...table.inRowOrder()]).toStrictEqual(inOrder());
});
