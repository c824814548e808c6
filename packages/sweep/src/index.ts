export { runJob, type Executor, type ExecutorOptions, type Job } from './jobs/job.js';
export type { Estimate } from './results/figures.js';
export { meansTable } from './results/tables.js';
export type { Combination, SweepResults, SweepRun } from './results/results.js';
export { runSweep, type Sweep, type SweepOptions, type SweepProgress } from './run-sweep.js';
export type { SmallestFleet } from './results/smallest-fleet.js';
