import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = (file) => fileURLToPath(new URL(file, import.meta.url));

export const CLI = here('../bin/shuttles.js');
/** The bin/shuttles.js of an earlier release, to measure side by side. */
export const BASELINE = process.env.SHUTTLES_BASELINE ? resolve(process.env.SHUTTLES_BASELINE) : undefined;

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

export const timeShuttles = (...args) => timeNode(CLI, ...args);

/** Into an empty folder: replacing a run would also wait for the disk. */
export function timeRunOf(cli, scenario, out, ...settings) {
  rmSync(out, { recursive: true, force: true });
  return timeNode(cli, 'run', scenario, '--out', out, ...settings.flatMap((setting) => ['--set', setting]));
}

export const timeRun = (...args) => timeRunOf(CLI, ...args);

const baselineFolder = (out) => `${out}-baseline`;

/** The contenders for one run: `name`, and `baseline NAME` if there is a baseline. */
export const runContenders = (name, scenario, out, ...settings) => ({
  [name]: () => timeRun(scenario, out, ...settings),
  ...(BASELINE && { [`baseline ${name}`]: () => timeRunOf(BASELINE, scenario, baselineFolder(out), ...settings) }),
});

/** How a run of `runContenders` compares with the baseline's, in time and in its trips. */
export function besideBaseline(results, name, out) {
  const baseline = results[`baseline ${name}`];
  if (baseline === undefined) return [];
  const [ours, theirs] = [out, baselineFolder(out)].map((folder) => readFileSync(join(folder, 'passengers.csv')));
  const share = (results[name].seconds / baseline.seconds).toFixed(2);
  return [`${share} of the baseline's time, with ${ours.equals(theirs) ? 'the same' : 'OTHER'} trips`];
}

/** Takes turns among the contenders, so that a change in the machine's load falls on all of them alike. */
export function race(contenders, usualRounds) {
  const rounds = Number(process.env.SHUTTLES_BENCH_ROUNDS ?? usualRounds);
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
  console.log(`  ${name.padEnd(48)}${seconds.toFixed(2).padStart(8)} s${memory.padStart(10)}  ${remark}`.trimEnd());
}
