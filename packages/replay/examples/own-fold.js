import { fold, streamBatches, toReceipts } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { mergeAll } from 'rxjs';

const toMostLegs = fold({
  initial: () => undefined,
  evolve: (most, receipt) => (most?.legs.length >= receipt.legs.length ? most : receipt),
  finish: (most, emit) => emit(most),
});

const run = openRun(process.argv[2]);
streamBatches(run)
  .pipe(toReceipts(run), toMostLegs, mergeAll())
  .subscribe(({ passenger, legs }) => console.log(`${passenger} paid for ${legs.length} legs.`));
