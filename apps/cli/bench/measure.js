import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const here = (file) => fileURLToPath(new URL(file, import.meta.url));

export const median = (values) => values.toSorted((one, other) => one - other)[Math.floor(values.length / 2)];

/** One whole process, from start to exit. Its output is thrown away. */
export function timeProcess(program, args, options = {}) {
  const started = performance.now();
  const { status, stderr, output, error } = spawnSync(program, args, {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    ...options,
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${error ?? stderr}`);
  return { seconds, megabytes: Number(String(output[3])) / 1024 };
}

export const timeNode = (...args) => timeProcess(process.execPath, ['--require', here('peak-memory.cjs'), ...args]);

export const timeShuttles = (...args) => timeNode(here('../bin/shuttles.js'), ...args);

/** Into an empty folder: replacing a run would also wait for the disk. */
export function timeRun(scenario, out, ...settings) {
  rmSync(out, { recursive: true, force: true });
  return timeShuttles('run', scenario, '--out', out, ...settings.flatMap((setting) => ['--set', setting]));
}

/** Takes turns among the contenders, so that a change in the machine's load falls on all of them alike. */
export function race(contenders, rounds) {
  const samples = Array.from({ length: rounds }, () => Object.values(contenders).map((run) => run()));
  const medianOf = (index, figure) => median(samples.map((round) => round[index][figure]));
  return Object.fromEntries(
    Object.keys(contenders).map((name, index) => [
      name,
      { seconds: medianOf(index, 'seconds'), megabytes: medianOf(index, 'megabytes') },
    ]),
  );
}

export function report(name, { seconds, megabytes }, remark = '') {
  const memory = megabytes > 0 ? `${megabytes.toFixed(0)} MB` : '';
  console.log(`  ${name.padEnd(40)}${seconds.toFixed(2).padStart(8)} s${memory.padStart(10)}  ${remark}`.trimEnd());
}
