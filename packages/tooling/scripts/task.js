// Installs the workspace, then runs turbo tasks: node packages/tooling/scripts/task.js build
import { install, turbo } from './workspace.js';

install();
// Each task uses several cores by itself.
turbo([...process.argv.slice(2), '--concurrency=2']);
