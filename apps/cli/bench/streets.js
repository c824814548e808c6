import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BASELINE, race, report, timeRun, timeRunOf } from './measure.js';

const MOST_TIMES_BASELINE = 1.5;

/** New York's taxi trips on Midtown: what stopping at the kerb and obeying turn restrictions cost. */
export function streets({ scratch, data }) {
  const [map, trips] = [join(data, 'osm/midtown-manhattan.osm.pbf'), join(data, 'nyc/nyc-yellow-2015-01-15.csv')];
  if (!existsSync(map) || !existsSync(trips)) return console.log(`  Skipped: needs ${map} and ${trips}.`);
  const [scenario, out] = [join(scratch, 'new-york.json'), join(scratch, 'run-new-york')];
  writeFileSync(scenario, JSON.stringify({ network: { file: map }, demand: { file: trips }, fleet: { size: 100 } }));
  if (BASELINE === undefined) console.log("  Set SHUTTLES_BASELINE to 0.1.0's bin/shuttles.js to compare with it.");

  for (const name of ['fair', 'paper']) {
    const policy = `policy.name=${name}`;
    const { before, atNodes, now } = race(
      {
        ...(BASELINE !== undefined && { before: () => timeRunOf(BASELINE, scenario, out, policy) }),
        atNodes: () => timeRun(scenario, out, policy, 'demand.snap=node', 'network.turns=ignore'),
        now: () => timeRun(scenario, out, policy),
      },
      5,
    );
    const ratio = before && `${(now.seconds / before.seconds).toFixed(2)} times 0.1.0 (at most ${MOST_TIMES_BASELINE})`;
    if (before) report(`New York, ${name}, 0.1.0`, before);
    report(`New York, ${name}, nodes and free turns`, atNodes);
    report(`New York, ${name}`, now, ratio);
  }
}
