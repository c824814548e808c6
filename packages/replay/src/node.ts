export { openRun } from './run/disk/open-run.js';
export { verifyFolder } from './verify/disk/verify-folder.js';
