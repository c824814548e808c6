import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';

const entries = {
  main: 'src/main.ts',
  'sweep-thread': '../../packages/sweep/src/jobs/sweep-thread.ts',
  'log-thread': '../../packages/log/src/file/log-thread.ts',
  'replay-thread': 'src/commands/replay/replay-thread.ts',
  'scan-thread': 'src/commands/view/scan-thread.ts',
  ...Object.fromEntries(readdirSync('src/commands').map((name) => [name, `src/commands/${name}/action.ts`])),
};

const RXJS = realpathSync('node_modules/rxjs/dist/esm/index.js');

const redirections = {
  name: 'redirections',
  setup({ onResolve, resolve }) {
    onResolve({ filter: /^\.\/action\.js$/ }, ({ kind, resolveDir }) =>
      kind === 'dynamic-import' ? { path: `./${basename(resolveDir)}.js`, external: true } : undefined,
    );
    // Node needs fp-ts and RxJS as CommonJS, but only their ES modules can be cut down to what is used.
    onResolve({ filter: /^rxjs$/ }, () => ({ path: RXJS, sideEffects: false }));
    onResolve({ filter: /^fp-ts\/lib\// }, ({ path, kind, resolveDir }) =>
      resolve(path.replace('/lib/', '/es6/'), { kind, resolveDir }),
    );
  },
};

rmSync('dist', { recursive: true, force: true });

const bundled = [];

// One build for each command, so that it loads only what it uses. A joint build would share whole packages between them.
for (const [name, entry] of Object.entries(entries)) {
  const { metafile } = await build({
    entryPoints: { [name]: entry },
    outdir: 'dist',
    bundle: true,
    splitting: true,
    // Less to parse at each start. Names stay, for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    conditions: ['shuttles-source'],
    alias: { 'io-ts': 'io-ts/es6/index.js' },
    nodePaths: ['../../packages/core/node_modules'],
    plugins: [redirections],
    // CommonJS dependencies call require() for Node's own modules.
    banner: {
      js: "import { createRequire as requireFor } from 'node:module'; const require = requireFor(import.meta.url);",
    },
    logLevel: 'warning',
    metafile: true,
  });
  bundled.push(...Object.keys(metafile.inputs));
}

// Each rider's statement carries this script, to check itself.
const { metafile } = await build({
  entryPoints: { 'statement-script': '../viewer/src/statement/check-page.ts' },
  outdir: 'dist',
  bundle: true,
  minify: true,
  target: 'es2022',
  conditions: ['shuttles-source'],
  alias: { 'io-ts': 'io-ts/es6/index.js' },
  nodePaths: ['../../packages/core/node_modules'],
  plugins: [redirections],
  logLevel: 'warning',
  metafile: true,
});
bundled.push(...Object.keys(metafile.inputs));

// The command is installed with dist alone, so the viewer goes in it. Turbo has built it already, unless this runs by itself.
const viewer = '../viewer/dist/index.html';
if (!existsSync(viewer)) execSync('npm run --silent build', { cwd: '../viewer', stdio: 'inherit' });
copyFileSync(viewer, 'dist/viewer.html');
writeFileSync('dist/licences.md', `${readFileSync('../viewer/dist/licences.md', 'utf8')}\n${licencesOf(bundled)}`);
