import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { needsData } from '#testing/needs.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { afterAll, beforeAll, expect, test } from 'vitest';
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

const textOf = (page) => readFileSync(new URL(`../../../${page}`, import.meta.url), 'utf8');
const usesTaxis = ([, commands]) => commands.includes('runs/taxis');

function expectShownOutput(examples, cwd) {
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
}

const example = mkdtempSync(join(tmpdir(), 'shuttles-'));
beforeAll(() => void shuttles(['run', '--out', 'runs/example'], { cwd: example }));
afterAll(() => rmSync(example, { recursive: true }));

test.each(PAGES)('the output shown in %s is what its commands print', (page) => {
  const cwd = scratchFolder();
  cpSync(example, cwd, { recursive: true });
  const text = textOf(page);
  for (const [, name, content] of text.matchAll(FILE_TO_SAVE)) writeFileSync(join(cwd, name), content);
  expectShownOutput(
    [...text.matchAll(SHOWN_OUTPUT)].filter((shown) => !usesTaxis(shown)),
    cwd,
  );
});

test.for(['README.md', 'docs/tutorial.md'])('so is the output in %s for the taxis of New York', (page, context) => {
  const cwd = scratchFolder();
  for (const name of ['taxis-2019-03.csv', 'taxi_zones'])
    symlinkSync(needsData(context, `nyc/${name}`), join(cwd, name));
  expectShownOutput([...textOf(page).matchAll(SHOWN_OUTPUT)].filter(usesTaxis), cwd);
});
