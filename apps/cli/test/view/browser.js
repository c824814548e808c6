// Plain JavaScript, since the viewer's benchmark uses it too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';

// The benchmark can be pointed at another release.
const CLI = process.env.SHUTTLES_BENCH_VIEWER ?? fileURLToPath(new URL('../../bin/shuttles.js', import.meta.url));

export const launchChromium = (executablePath) =>
  chromium.launch({
    executablePath,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  });

/** Starts `shuttles view` on a free port. */
export async function startViewer(folder, ...flags) {
  const server = spawn(process.execPath, [CLI, 'view', folder, '--port', '0', '--json', ...flags]);
  const ended = once(server, 'exit');
  let [output, errors] = ['', ''];
  server.stderr.on('data', (text) => (errors += text));
  for await (const text of server.stdout.iterator({ destroyOnReturn: false })) {
    output += text;
    if (output.endsWith('}\n')) return { ...JSON.parse(output), pid: server.pid, stop: () => (server.kill(), ended) };
  }
  await ended;
  throw new Error(`shuttles view did not start: ${errors}`);
}
