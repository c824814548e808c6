import { spawnSync } from 'node:child_process';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

const WORKPLACE_RECORDS = ['null', '[31]', '[31, 21]'];

/** The 11 published runs. `workplaces` counts the buildings where all work; 0 is any industrial one. */
const EXPERIMENTS = [
  { name: 'demand', people: [250, 500, 750, 1000], shuttles: [50], workplaces: [0] },
  { name: 'fleet', people: [1000], shuttles: [40, 50, 60, 70], workplaces: [0] },
  { name: 'workplaces', people: [400], shuttles: [30], workplaces: [0, 1, 2] },
];

function sweep(args) {
  const scenario = relative('.', beside('trento.yaml'));
  const command = [beside('../../apps/cli/bin/shuttles.js'), 'sweep', scenario, ...args, '--json'];
  const options = { stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: Infinity };
  const { status, stdout } = spawnSync(process.execPath, command, options);
  if (status !== 0) process.exit(status ?? 1);
  return JSON.parse(stdout);
}

/** One sweep for each experiment; one row for each published run. */
export function runExperiments({ policy, seeds, out, force }) {
  return EXPERIMENTS.flatMap(({ name, people, shuttles, workplaces }) => {
    const { combinations } = sweep([
      ...['--vary', `demand.commuters.workplaces=${workplaces.map((count) => WORKPLACE_RECORDS[count])}`],
      ...['--vary', `demand.commuters.count=${people}`, '--vary', `fleet.size=${shuttles}`],
      ...['--set', `policy.name=${policy}`, '--seeds', seeds, '--out', join(out, policy, name)],
      ...(force ? ['--force'] : []),
    ]);
    return combinations.map(({ values: [records, count, size], means }) => ({
      experiment: name,
      people: Number(count),
      shuttles: Number(size),
      workplaces: WORKPLACE_RECORDS.indexOf(records),
      means,
    }));
  });
}
