// Installs the project outside the checkout, in each way that users do, and uses it there.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { libraries } from './libraries.js';
import { install, pnpm, root, turbo } from './workspace.js';

const scratch = mkdtempSync(join(tmpdir(), 'shuttles-install-'));

// An outer npm passes its own settings down, the project's folder among them.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
);
const call = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });

function folderNamed(name) {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

function projectWith(name, ...packages) {
  const project = folderNamed(name);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  call(project, 'npm', 'install', ...packages);
  return project;
}

const tarballsIn = (folder) => readdirSync(folder).map((file) => join(folder, file));

function useCommand(project) {
  const shuttles = (...args) => call(project, join(project, 'node_modules/.bin/shuttles'), ...args);
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  assert.equal(shuttles('--version').trim(), version);
  shuttles('run', '--out', 'run');
  shuttles('verify', 'run');
  shuttles('view', 'run', '--export', 'run.html');
  assert.match(readFileSync(join(project, 'run.html'), 'utf8'), /^<!doctype html>/i);

  // A sweep starts worker threads, whose code must have been packed too.
  writeFileSync(join(project, 'town.yaml'), 'network: { town: 1 }\ndemand: { commuters: { count: 50 } }\n');
  shuttles('sweep', 'town.yaml', '--vary', 'fleet.size=2,4', '--seeds', '2', '--out', 'sweep');
}

function checkPacked() {
  const packs = folderNamed('pack');
  call(root, 'npm', 'pack', '--pack-destination', packs);
  useCommand(projectWith('from-pack', ...tarballsIn(packs)));
}

/** This installs the last commit, not the working tree. */
function checkFromGit() {
  useCommand(projectWith('from-git', `git+${pathToFileURL(root).href}`));
}

function checkLibraries() {
  const packs = folderNamed('libraries');
  turbo(['build', '--filter=./packages/*', '--concurrency=2'], { quiet: true });
  for (const { folder } of libraries) pnpm(['--dir', folder, 'pack', '--pack-destination', packs], { quiet: true });
  const project = projectWith('with-libraries', ...tarballsIn(packs), '@types/node@20');

  const entries = libraries.flatMap(({ manifest }) =>
    Object.keys(manifest.exports).map((path) => manifest.name + path.slice(1)),
  );
  writeFileSync(
    join(project, 'every-entry.ts'),
    entries.map((entry, index) => `export * as entry${index} from '${entry}';\n`).join(''),
  );
  copyFileSync(new URL('library-user.ts', import.meta.url), join(project, 'library-user.ts'));
  const compiler = join(root, 'node_modules/typescript/bin/tsc');
  const options = '--strict --module nodenext --target es2023 --types node --skipLibCheck'.split(' ');
  call(project, process.execPath, compiler, ...options, 'every-entry.ts', 'library-user.ts');
  for (const script of ['every-entry.js', 'library-user.js']) call(project, process.execPath, script);
}

install();
try {
  for (const [name, check] of Object.entries({
    'npm pack': checkPacked,
    'a git install': checkFromGit,
    'the libraries': checkLibraries,
  })) {
    check();
    console.log(`Works outside the checkout: ${name}`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
