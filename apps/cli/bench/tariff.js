import { recordedTown } from './city.js';
import { taxiRun } from './import.js';
import { race, report, timeShuttles } from './measure.js';

function compare(name, run, tariff, rounds) {
  for (const flags of [[], ['--csv']]) {
    const { plain, priced } = race(
      {
        plain: () => timeShuttles('audit', run, ...flags),
        priced: () => timeShuttles('audit', run, '--tariff', tariff, ...flags),
      },
      rounds,
    );
    report(`${name}, audit ${flags}`, plain);
    report(`  with --tariff ${tariff}`, priced, `${(priced.seconds / plain.seconds).toFixed(2)} times that`);
  }
}

export function tariff({ scratch }) {
  console.log('  The targets: at most 1.5 times the plain ledger, and memory that does not grow with the run.');
  compare('10,000 pooled rides', recordedTown(scratch), 'distance-and-time', 3);
  compare('100,000 taxi rides', taxiRun(scratch, 100_000), 'nyc-meter', 3);
  compare('1,000,000 taxi rides', taxiRun(scratch, 1_000_000), 'nyc-meter', 1);
}
