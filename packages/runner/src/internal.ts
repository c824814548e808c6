// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.
export { commandLine } from './scenario/overrides.js';
export { demandDefaults } from './scenario/scenario-keys.js';
export { isRun } from './prepare/demand.js';
export { loadPolicy } from './prepare/policy.js';
export { GrowingRun } from './record/growing-run.js';
export { describeMap } from './record/map-file.js';
export { checkDestination } from './record/run-folder.js';
export { writeFault } from './record/run-folder.js';
export { isWithin } from './scenario/origin.js';
export { explain } from './decisions/explain.js';
export { verifyDecisions, withDecisions, type DecisionsVerified } from './decisions/verify-decisions.js';
export { forkInMemory } from './fork/fork-run.js';
