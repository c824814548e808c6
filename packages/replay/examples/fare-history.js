import { historyOf, moneyIn } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';

const run = openRun(process.argv[2]);
const { passenger } = run.eventAt(run.select({ types: ['PassengerAlighted'] })[0]);
for (const { event, after } of historyOf(run, ['passengers', passenger, 'fareMicros'])) {
  if (typeof after !== 'number') continue;
  const { shuttles } = run.stateAt(event.seq);
  console.log(
    `Event ${event.seq}: ${moneyIn(run, after)}, with ${shuttles.get(event.shuttle).stops.length} stops planned`,
  );
}
