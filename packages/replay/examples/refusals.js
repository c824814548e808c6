import { describeEvent, streamEvents } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { take } from 'rxjs';

const run = openRun(process.argv[2]);
streamEvents(run, { types: ['PassengerRefused'] })
  .pipe(take(5))
  .subscribe((event) => console.log(event.seq, describeEvent(event, run)));
