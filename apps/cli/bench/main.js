import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { citySuites } from './city.js';
import { cluster } from './cluster.js';
import { importing } from './import.js';
import { reading } from './reading.js';
import { streets } from './streets.js';
import { sweep } from './sweep.js';
import { tariff } from './tariff.js';
import { trento } from './trento.js';

const suites = new Map(
  Object.entries({ trento, ...citySuites, streets, reading, import: importing, tariff, sweep, cluster }),
);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : [...suites.keys()];
if (!chosen.every((name) => suites.has(name))) {
  console.error(`Name any of: ${[...suites.keys()].join(', ')}.`);
  process.exit(2);
}

// SHUTTLES_BASELINE names the bin/shuttles.js of an earlier release, and SHUTTLES_BENCH_ROUNDS how often each is timed.
// SHUTTLES_BENCH_KEEP names a folder in which the inputs and runs stay, for a profiler or the viewer's benchmark.
const kept = process.env.SHUTTLES_BENCH_KEEP;
const scratch = kept ? resolve(kept) : mkdtempSync(join(tmpdir(), 'shuttles-bench-'));
const data = resolve(process.env.SHUTTLES_DATA ?? fileURLToPath(new URL('../../../../shared/data', import.meta.url)));
mkdirSync(scratch, { recursive: true });

console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);
console.log('Medians of whole processes: wall time and peak memory.');
try {
  for (const name of chosen) {
    console.log(`\n${name}`);
    await suites.get(name)({ scratch, data });
  }
} finally {
  if (!kept) rmSync(scratch, { recursive: true });
}
