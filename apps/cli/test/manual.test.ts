import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { scratchFolder } from '#testing/scratch.ts';
import { expect, test } from 'vitest';
import { CLI, shuttles } from './cli.js';

/** A block of commands with a block of text right after it: the text is what they print, or some lines of it. */
const SHOWN_OUTPUT = /```sh\n((?:(?!```)[^])*)```\n\n```text\n([^]*?)```/g;

test.each(['README.md', 'docs/tutorial.md'])('the output shown in %s is what its commands print', (page) => {
  const cwd = scratchFolder();
  shuttles(['run', '--out', 'runs/example'], { cwd });
  const examples = [...readFileSync(new URL(`../../../${page}`, import.meta.url), 'utf8').matchAll(SHOWN_OUTPUT)];

  expect(examples.length).toBeGreaterThan(0);
  for (const [, commands, shown] of examples) {
    const script = `set -e; shuttles() { "$NODE" "$CLI" "$@"; }\n${commands}`;
    const { status, stdout } = spawnSync('sh', ['-c', script], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, NODE: process.execPath, CLI },
    });
    const printed = stdout.split('\n');
    expect([status, shown.split('\n').filter((line) => line !== '…' && !printed.includes(line))]).toEqual([0, []]);
  }
});
