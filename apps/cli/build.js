import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });

// Splitting gives each command its own chunk, so a command loads only what it uses.
await build({
  entryPoints: { main: 'src/main.ts', 'sweep-thread': '../../packages/sweep/src/jobs/sweep-thread.ts' },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  conditions: ['shuttles-source'],
  // CommonJS dependencies call require() for Node's own modules.
  banner: {
    js: "import { createRequire as requireFor } from 'node:module'; const require = requireFor(import.meta.url);",
  },
  logLevel: 'warning',
});

// The command is installed with dist alone, so the viewer goes in it. Turbo has built it already, unless this runs by itself.
const viewer = '../viewer/dist/index.html';
if (!existsSync(viewer)) execSync('npm run --silent build', { cwd: '../viewer', stdio: 'inherit' });
copyFileSync(viewer, 'dist/viewer.html');
