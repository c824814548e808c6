// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.
export { prepareJob } from './jobs/job.js';
export { describeSmallestFleet } from './results/smallest-fleet.js';
