import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { BASELINE, CLI, race, report, timeProcess } from './measure.js';

const GRID = ['--vary', 'fleet.size=20,30,40,50', '--vary', 'policy.name=paper,fair'];
const COMBINATIONS = 8;

/** Each thread spends its first seconds compiling, so a short sweep gains less than a long one. */
const workloads = [
  { seeds: 10, rounds: 3 },
  { seeds: 40, rounds: 1 },
];

/** The cores that this process may use; none where there is no taskset. */
function allowedCores() {
  const { stdout } = spawnSync('taskset', ['-p', String(process.pid)], { encoding: 'utf8' });
  const mask = BigInt(`0x${stdout?.match(/: ([\da-f]+)$/m)?.[1] ?? 0}`);
  return [...mask.toString(2)].reverse().flatMap((bit, core) => (bit === '1' ? [core] : []));
}

function compare({ seeds, rounds }, scratch) {
  const cores = allowedCores();
  const args = ['sweep', ...GRID, '--seeds', String(seeds), '--out', join(scratch, 'sweep'), '--force', '--workers'];
  const on =
    (coreCount, workers, cli = CLI) =>
    () =>
      cores.length < 2
        ? timeProcess(process.execPath, [cli, ...args, workers])
        : timeProcess('taskset', ['-c', cores.slice(0, coreCount).join(), process.execPath, cli, ...args, workers]);

  // Even one worker gains from a second core, where Node compiles and collects garbage.
  const contenders = {
    ...(cores.length >= 2 && { '1 worker on 1 core': on(1, '1') }),
    '1 worker on 2 cores': on(2, '1'),
    ...(BASELINE && { 'baseline, 2 workers on 2 cores': on(2, '2', BASELINE) }),
    '2 workers on 2 cores': on(2, '2'),
  };
  const results = Object.entries(race(contenders, rounds));
  const [, both] = results.at(-1);
  for (const [name, result] of results) {
    const remark = result === both ? '' : `2 workers are ${(result.seconds / both.seconds).toFixed(2)} times as fast`;
    report(`${COMBINATIONS * seeds} runs, ${name}`, result, remark);
  }
}

export function sweep({ scratch }) {
  if (availableParallelism() < 2) return console.log('  Skipped: needs two cores.');
  for (const workload of workloads) compare(workload, scratch);
}
