import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '#testing/scratch.ts';
import { expect, test } from 'vitest';
import { CLI, shuttles } from './cli.js';

/** A block of commands with a block of text right after it: the text is what they print, or some lines of it. */
const SHOWN_OUTPUT = /```sh\n((?:(?!```)[^])*)```\n\n```text\n([^]*?)```/g;

/** What the reader types into the debugger is shown after its prompt. */
const TYPED = /(?<=^\(debug\) ).*\n/gm;

/** A page's table is the file that it asks the reader to save. */
const FILE_TO_SAVE = /Save this as `([^`]+)`.*\n\n```csv\n([^]*?)```/g;

const PAGES = [
  'README.md',
  ...['tutorial', 'audit', 'tariffs', 'statements', 'explain', 'import', 'replay', 'sweep'].map(
    (name) => `docs/${name}.md`,
  ),
];

test.each(PAGES)('the output shown in %s is what its commands print', (page) => {
  const cwd = scratchFolder();
  shuttles(['run', '--out', 'runs/example'], { cwd });
  const text = readFileSync(new URL(`../../../${page}`, import.meta.url), 'utf8');
  for (const [, name, content] of text.matchAll(FILE_TO_SAVE)) writeFileSync(join(cwd, name), content);
  const examples = [...text.matchAll(SHOWN_OUTPUT)];

  expect(examples.length).toBeGreaterThan(0);
  for (const [, commands, shown] of examples) {
    const script = `set -e; shuttles() { "$NODE" "$CLI" "$@"; }\n${commands}`;
    const { status, stdout } = spawnSync('sh', ['-c', script], {
      cwd,
      input: (shown.match(TYPED) ?? []).join(''),
      encoding: 'utf8',
      env: { ...process.env, NODE: process.execPath, CLI },
    });
    const printed = stdout.split('\n');
    expect([status, shown.split('\n').filter((line) => line !== '…' && !printed.includes(line))]).toEqual([0, []]);
  }
});
