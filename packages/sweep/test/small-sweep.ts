import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NetworkCache } from '@shuttles/runner';
import { scratchFolder } from '#testing/scratch.ts';
import { runJob, runSweep, type Executor, type SweepOptions } from '../src/index.js';

export const TRIPS = 'id,time,origin,destination\nAda,0,a,c\nBen,30,b,a\n';

/** A stand-in for a work queue: jobs and results travel as JSON, out of order, and each result comes twice. */
export const throughJson: Executor = async (jobs, { onResult }) => {
  const networks = new NetworkCache();
  for (const job of jobs.toReversed()) {
    const summary = JSON.parse(JSON.stringify(await runJob(JSON.parse(JSON.stringify(job)), { networks })));
    onResult(job, summary);
    onResult(job, summary);
  }
};

/** Two passengers on a street of three nodes. */
export function smallSweep(run = runSweep) {
  const folder = scratchFolder();
  const path = (...names: string[]) => join(folder, ...names);
  const write = (name: string, text: string) => writeFileSync(path(name), text);
  const edges = ['a,b', 'b,a', 'b,c', 'c,b'].map((ends) => `${ends},500,50\n`).join('');
  write('nodes.csv', 'node_index,pos_x,pos_y\na,0,0\nb,500,0\nc,1000,0\n');
  write('edges.csv', `from_node,to_node,distance,travel_time\n${edges}`);
  write('trips.csv', TRIPS);
  write('street.yaml', 'network: { file: . }\ndemand: { file: trips.csv }\nfleet: { size: 1 }\n');
  const sweep = (options: Partial<SweepOptions> = {}) =>
    run(path('street.yaml'), {
      ...{ out: path('out'), vary: ['fleet.size=1,2'], seeds: 2, executor: throughJson },
      ...options,
    });
  return { path, write, sweep };
}
