export { openRun, runFiles } from './run/disk/open-run.js';
export { writeProjections } from './projections/disk/write-projections.js';
export { verifyFolder } from './verify/disk/verify-folder.js';
