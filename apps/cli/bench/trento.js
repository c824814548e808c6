import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { besideBaseline, race, report, runContenders } from './measure.js';
import { hasSumo, prepareSumo } from './sumo.js';

/** Each with the quicker of SUMO's two pooling dispatchers at that size. */
const workloads = [
  { requests: 1000, size: 50, algorithm: 'greedyShared', rounds: 7 },
  { requests: 10_000, size: 500, algorithm: 'routeExtension', rounds: 3 },
];

export function trento({ scratch, data }) {
  const graph = join(data, 'trento-graph');
  if (!existsSync(graph)) return console.log(`  Skipped: needs ${graph}; set SHUTTLES_DATA to the data folder.`);
  const withSumo = hasSumo();
  if (!withSumo) console.log('  No comparison: sumo and netconvert are not on PATH.');

  for (const { requests, size, algorithm, rounds } of workloads) {
    const demand = join(graph, `demand-${requests}.csv`);
    const fleet = { size, seats: 12, idle: 'park', dwell: 10 };
    const scenario = join(scratch, `trento-${requests}.json`);
    writeFileSync(
      scenario,
      JSON.stringify({ network: { file: graph }, demand: { file: demand }, fleet, policy: { maxDetour: 1.4 } }),
    );
    const out = (policy) => join(scratch, `trento-${policy}`);
    const under = (policy) => runContenders(policy, scenario, out(policy), `policy.name=${policy}`);
    const sumo = withSumo && { SUMO: prepareSumo({ graph, demand, fleet, algorithm, folder: join(scratch, 'sumo') }) };
    const results = race({ ...under('fair'), ...under('paper'), ...sumo }, rounds);
    for (const [name, result] of Object.entries(results)) {
      const besideSumo =
        withSumo && name !== 'SUMO'
          ? [`${(results.SUMO.seconds / result.seconds).toFixed(1)} times as fast as SUMO`]
          : [];
      const remarks = [...besideSumo, ...besideBaseline(results, name, out(name))];
      report(`${requests} requests, ${size} shuttles, ${name}`, result, remarks.join('; '));
    }
  }
}
