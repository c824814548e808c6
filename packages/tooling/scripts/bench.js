// Builds everything, then hands over to the benchmarks: npm run bench -- trento city
import { install, turbo } from './workspace.js';

install();
turbo(['build', '--concurrency=2'], { quiet: true });
await import('../../../apps/cli/bench/main.js');
