import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { scratchFolder } from '#testing/scratch.ts';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { CLI, shuttles } from './cli.js';

const SMALL = 'network: { town: 1 }\ndemand: { commuters: { count: 10 } }\nfleet: { idle: park }\n';
const SWEEP = ['sweep', 'small.yaml', '--vary', 'fleet.size=1,2', '--seeds', '2', '--policy', 'held.mjs'];

/** With two shuttles it waits for as long as the file "hold" is there. */
const HELD = `import { existsSync } from 'node:fs';
export default { name: 'held', offer({ settings }) {
  while (settings.fleet.size === 2 && existsSync('hold')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  return { refuse: 'held' };
} };`;

function folderWith(files: Record<string, string>) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  return { cwd, read: (name: string) => readFileSync(join(cwd, name), 'utf8') };
}

async function halfDone() {
  const { cwd, read } = folderWith({ 'small.yaml': SMALL, 'held.mjs': HELD, hold: '' });
  const child = spawn(process.execPath, [CLI, ...SWEEP, '--out', 'out'], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  const ended = Promise.all([once(child, 'exit'), text(child.stderr)]);
  await vi.waitFor(() => expect(read('out/sweep.jsonl').match(/"id".*\n/g)).toHaveLength(2), { timeout: 100_000 });
  return { cwd, read, child, ended, release: () => rmSync(join(cwd, 'hold')) };
}

test('a sweep prints its means, and tells of its progress on standard error', () => {
  const { cwd } = folderWith({ 'small.yaml': SMALL, 'held.mjs': HELD });
  const { status, stdout, stderr } = shuttles([...SWEEP, '--out', 'out', '--workers', '1'], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^fleet\.size +Served, %.*\n1 +0\.0 ± 0\.0 /);
  expect(stderr).toContain('4 of 4: fleet.size=2 seed=2\n');
  expect(readdirSync(join(cwd, 'out'))).toEqual(['means.csv', 'report.html', 'runs.csv', 'sweep.jsonl']);
});

test('a bad value exits 2 and leaves nothing', () => {
  const cwd = scratchFolder();
  const { status, stderr } = shuttles(['sweep', '--vary', 'fleet.seats=4,0', '--out', 'out'], { cwd });
  expect([status, readdirSync(cwd)]).toEqual([2, []]);
  expect(stderr).toContain('fleet.seats (--vary): 0 cannot be used here.');
});

describe.skipIf(process.platform === 'win32')('in a POSIX shell', () => {
  test("a run's command reproduces its head, whatever its words hold", () => {
    const name = "it's $(touch oops) `here`.yaml";
    const { cwd, read } = folderWith({ [name]: SMALL });
    const vary = ['--vary', 'network.speedByLanes=[30],[20, 40]', '--set', 'policy.options.note=a; touch oops *'];
    const sweep = shuttles(['sweep', name, ...vary, '--seeds', '2', '--out', 'out', '--json'], { cwd });
    const { command, summary } = JSON.parse(sweep.stdout).combinations[1].runs[1];
    expect(read('out/runs.csv')).toContain(`${summary.head},"${command}"\n`);

    const env = { ...process.env, NODE: process.execPath, CLI };
    execFileSync('sh', ['-c', `shuttles() { "$NODE" "$CLI" "$@"; }; ${command}`], { cwd, env });
    expect(shuttles(['verify', command.split(' ').at(-1), '--head', summary.head], { cwd }).status).toBe(0);
    expect(readdirSync(cwd)).toEqual([name, 'out', 'runs']);
  });

  test.each(['SIGINT', 'SIGKILL'] as const)('after %s the same command finishes the sweep', async (signal) => {
    const { cwd, read, child, ended, release } = await halfDone();
    child.kill(signal);
    const [[status], stderr] = await ended;
    const told = stderr.includes('interrupted by SIGINT.\n2 of 4 runs are kept in out.');
    expect([status, told]).toEqual(signal === 'SIGINT' ? [1, true] : [null, false]);
    release();
    expect(shuttles([...SWEEP, '--out', 'out'], { cwd }).stderr).toContain('Resuming: 2 of 4 runs are done already.');
    shuttles([...SWEEP, '--out', 'whole', '--workers', '1'], { cwd });
    expect(read('out/runs.csv')).toBe(read('whole/runs.csv'));
  });

  test('a second sweep into the folder is refused, and the first ends unharmed', async () => {
    const { cwd, read, ended, release } = await halfDone();
    const { status, stderr } = shuttles([...SWEEP, '--out', 'out', '--force'], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringContaining('another sweep is running there')]);
    release();
    expect((await ended)[0][0]).toBe(0);
    expect(read('out/runs.csv').trimEnd().split('\n')).toHaveLength(5);
  });
});
