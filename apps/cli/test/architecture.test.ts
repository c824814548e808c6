import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ESLint } from 'eslint';
import typescript from 'typescript';
import { expect, test } from 'vitest';

const root = fileURLToPath(new URL('../../..', import.meta.url));

const sources = ['packages', 'apps']
  .flatMap((top) => readdirSync(join(root, top)).map((name) => join(root, top, name, 'src')))
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((file) => /\.tsx?$/.test(file));

/** Imports of types count too. One that waits until a call, `import()`, does not. */
function importsOf(file) {
  const { statements } = typescript.createSourceFile(file, readFileSync(file, 'utf8'), typescript.ScriptTarget.Latest);
  return statements
    .flatMap(({ moduleSpecifier }) => (moduleSpecifier?.text.startsWith('.') ? moduleSpecifier.text : []))
    .map((path) => join(dirname(file), path.replace(/\.js$/, '')))
    .flatMap((stem) => [`${stem}.ts`, `${stem}.tsx`].filter((candidate) => existsSync(candidate)));
}

test('no source file imports itself by way of others', () => {
  const cycles = [];
  const visited = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file]);
    if (visited.has(file)) return;
    visited.add(file);
    for (const imported of importsOf(file)) visit(imported, [...trail, file]);
  }
  for (const file of sources.toSorted()) visit(file, []);

  expect(importsOf(join(root, 'apps/cli/src/main.ts'))).toContain(join(root, 'apps/cli/src/program.ts'));
  const found = cycles.map((cycle) => cycle.map((file) => relative(root, file)).join(' → '));
  expect(found).toEqual([]);
});

const linter = new ESLint({ cwd: root });

test.each([
  ['packages/core/src', "import '@shuttles/roads';"],
  ['packages/core/src', "import 'node:fs';"],
  ['packages/core/src', 'export const now = Date.now();'],
  ['packages/sim/src', 'export const draw = Math.random();'],
  ['packages/log/src', "import './file/writer.js';"],
  ['packages/replay/src/run', "import '@shuttles/log/internal/node';"],
  ['packages/replay/src/run/disk', "import '@shuttles/sim';"],
  ['packages/replay/src/verify', "export { priceLeg } from '@shuttles/core';"],
  ['packages/replay/src/verify', "export { applyEvent } from '@shuttles/core/internal';"],
  ['packages/runner/src', "import '../../core/src/fares.js';"],
  ['apps/viewer/src', "import '@shuttles/replay/node';"],
  ['apps/cli/src', "import '../../../packages/core/src/fares.js';"],
])('the linter refuses, in %s: %s', async (folder, code) => {
  const [{ messages }] = await linter.lintText(code, { filePath: join(root, folder, 'example.ts') });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual([expect.stringContaining('no-restricted-')]);
});
