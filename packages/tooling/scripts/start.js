// `npm start` shows the example; `npm start -- ARGS` passes ARGS to the command.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildCommand, root } from './workspace.js';

const RUN = 'runs/example';
const PAGE = 'runs/example.html';

async function shuttles(args, cwd, stdout = 'inherit') {
  const child = spawn(process.execPath, [join(root, 'apps/cli/bin/shuttles.js'), ...args], {
    cwd,
    stdio: ['inherit', stdout, 'inherit'],
  });
  // Ctrl-C reaches the command by itself, and the command decides how to end.
  process.removeAllListeners('SIGINT').on('SIGINT', () => undefined);
  process.removeAllListeners('SIGTERM').on('SIGTERM', () => child.kill('SIGTERM'));
  const [status] = await once(child, 'exit');
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(join(root, 'apps/cli/dist')))
  console.error('Installing and building. This takes a minute the first time.');
buildCommand();

const args = process.argv.slice(2);
if (args.length > 0) await shuttles(args, process.env.INIT_CWD ?? process.cwd());
else {
  await shuttles(['run', '--out', RUN, '--force'], root);
  console.log();
  await shuttles(['audit', RUN, '--example'], root);
  await shuttles(['view', RUN, '--export', PAGE, '--force'], root, 'ignore');
  console.log(`\nTo watch the run and travel through it, open this file in a browser:\n  ${join(root, PAGE)}`);
}
