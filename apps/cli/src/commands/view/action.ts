import { spawn } from 'node:child_process';
import { basename, dirname, resolve } from 'node:path';
import { runFiles } from '@shuttles/replay/internal/node';
import { idArgument } from '../../terminal/arguments.js';
import { openRunInTerminal } from '../../terminal/open-run.js';
import { print, printJson, warn } from '../../terminal/output.js';
import type { ViewOptions } from './define.js';
import { exportRun } from './export-run.js';
import type { ShownRun } from './page.js';
import { serveRun } from './serve-run.js';

/** Asks the desktop to open an address. Where there is no desktop, the printed address has to do. */
function openBrowser(url: string): void {
  const { platform, env } = process;
  const desktop = env['DISPLAY'] || env['WAYLAND_DISPLAY'] ? 'xdg-open' : undefined;
  const program = platform === 'darwin' ? 'open' : platform === 'win32' ? 'explorer.exe' : desktop;
  if (program === undefined) return;
  spawn(program, [url], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}

const MAILABLE_BYTES = 18_000_000;

/** What is wrong with a run is better said in the terminal than on a page. */
function checkedRun(folder: string, { follow = false, passenger }: ViewOptions): ShownRun {
  const files = runFiles(folder);
  const shown = { files, name: basename(dirname(resolve(files.log))), follow, passenger };
  // A run that is being written may not have its first event, or this passenger, yet.
  if (follow) return shown;
  const run = openRunInTerminal(folder);
  run.map();
  if (passenger !== undefined) idArgument(run, 'passenger', passenger);
  return shown;
}

async function exportTo(file: string, run: ShownRun, { force = false, json }: ViewOptions): Promise<void> {
  const bytes = await exportRun(run, file, force);
  if (json) printJson({ file, bytes });
  else print(`Wrote ${file} (${(bytes / 1e6).toFixed(1)} MB). Open it in a browser; it needs no network.`);
  if (bytes > MAILABLE_BYTES) warn('many mail services refuse a file of this size.');
}

async function serve(run: ShownRun, { port: wanted, open, json }: ViewOptions): Promise<void> {
  const port = await serveRun(run, wanted);
  const url = `http://127.0.0.1:${port}/`;
  if (json) return printJson({ url, port });
  print(`${run.follow ? 'Following' : 'Showing'} ${run.name} at ${url}`);
  process.stderr.write('Press Ctrl-C to stop.\n');
  if (open && process.stdout.isTTY) openBrowser(url);
}

export async function view(folder: string, options: ViewOptions): Promise<void> {
  const run = checkedRun(folder, options);
  await (options.export === undefined ? serve(run, options) : exportTo(options.export, run, options));
}
