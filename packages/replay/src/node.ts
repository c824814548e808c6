export { openRun, runFiles } from './run/disk/open-run.js';
