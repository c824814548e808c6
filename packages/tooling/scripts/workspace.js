import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../../..', import.meta.url));

const { packageManager } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8'));

/** Runs the pinned pnpm through npx, so that Node and npm are all a machine needs. Ends this process if it fails. */
export function pnpm(args, { quiet = false } = {}) {
  const { status, error, stdout, stderr } = spawnSync('npx', ['--yes', packageManager, ...args], {
    cwd: root,
    encoding: 'utf8',
    maxBuffer: Infinity,
    stdio: quiet ? ['ignore', 'pipe', 'pipe'] : 'inherit',
    // On Windows npx is a batch file.
    shell: process.platform === 'win32',
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1' },
  });
  if (status === 0) return;
  process.stderr.write(`${stdout ?? ''}${stderr ?? ''}${error?.message ?? `pnpm ${args.join(' ')} failed`}\n`);
  process.exit(status ?? 1);
}

/** The purge setting lets pnpm replace a node_modules that npm made, without asking. */
export const install = () =>
  pnpm(['install', '--frozen-lockfile', '--config.confirmModulesPurge=false'], { quiet: true });

export const turbo = (args, options) => pnpm(['exec', 'turbo', 'run', ...args], options);

/** Prints nothing unless it fails, since a command's standard output may be piped. */
export function buildCommand() {
  install();
  turbo(['build', '--filter=@shuttles/cli'], { quiet: true });
}
