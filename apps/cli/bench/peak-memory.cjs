/* eslint-disable @typescript-eslint/no-require-imports -- --require starts quicker than --import */
// Loaded into a measured process: tells the benchmark its peak memory, in kB, on descriptor 3.
if (require('node:worker_threads').isMainThread) {
  process.on('exit', () => require('node:fs').writeSync(3, String(process.resourceUsage().maxRSS)));
}
