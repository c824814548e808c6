import { spawn } from 'node:child_process';
import { basename, dirname, resolve } from 'node:path';
import { InputError } from '@shuttles/core';
import { checkTariffFits } from '@shuttles/replay/internal';
import { runFiles } from '@shuttles/replay/internal/node';
import { idArgument } from '../../terminal/arguments.js';
import { print, printJson, warn } from '../../terminal/output.js';
import type { TariffFile } from '../../terminal/tariff-file.js';
import type { ViewOptions } from './define.js';
import { exportPage } from './export-page.js';
import type { ShownRun } from './page.js';
import { ServedRuns } from './served-runs.js';
import { serveSite } from './server.js';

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

/** Two runs in folders of one name are told apart by their paths. */
function shownRuns(folders: readonly string[]): ShownRun[] {
  const runs = folders.map((folder) => {
    const files = runFiles(folder);
    return { folder, files, name: basename(dirname(resolve(files.log))) };
  });
  return runs[0]?.name === runs[1]?.name ? runs.map((run) => ({ ...run, name: run.folder })) : runs;
}

/** What is wrong with a run is better said in the terminal than on a page. */
function checked(shown: readonly ShownRun[], options: ViewOptions, tariff: TariffFile | undefined): ServedRuns {
  const { passenger } = options;
  const served = new ServedRuns(shown, options.policy);
  // A served page reads the whole map anyway, and would only wait for a second reading here.
  for (const run of served.runs) void (options.export === undefined ? run.nodeName(0) : run.map());
  const [first] = served.runs;
  if (first && passenger !== undefined) idArgument(first, 'passenger', passenger);
  if (first && tariff) checkTariffFits(first, tariff.tariff);
  return served;
}

async function exportTo(
  file: string,
  runs: readonly ShownRun[],
  options: ViewOptions,
  tariff?: TariffFile,
): Promise<void> {
  checked(runs, options, tariff);
  const bytes = await exportPage(runs, file, options, tariff?.text);
  if (options.json) printJson({ file, bytes });
  else print(`Wrote ${file} (${(bytes / 1e6).toFixed(1)} MB). Open it in a browser; it needs no network.`);
  if (bytes > MAILABLE_BYTES) warn('many mail services refuse a file of this size.');
}

async function serve(runs: readonly ShownRun[], options: ViewOptions, tariff?: TariffFile): Promise<void> {
  const { follow, passenger, open, json } = options;
  // A run that is being written may not have its first event, or this passenger, yet.
  const served = follow ? undefined : checked(runs, options, tariff).index();
  const port = await serveSite({ runs, passenger, tariff: tariff?.text, served }, options.port);
  const url = `http://127.0.0.1:${port}/`;
  if (json) return printJson({ url, port });
  print(`${follow ? 'Following' : 'Showing'} ${runs.map(({ name }) => name).join(' beside ')} at ${url}`);
  process.stderr.write('Press Ctrl-C to stop.\n');
  if (open && process.stdout.isTTY) openBrowser(url);
}

export async function view(folders: readonly string[], options: ViewOptions): Promise<void> {
  if (options.follow && folders.length > 1) {
    const remedy = 'Follow one of them, or compare the two when they have finished.';
    throw new InputError({ place: '--follow', problem: 'two runs cannot be followed at once.', remedy });
  }
  const runs = shownRuns(folders);
  const tariff =
    options.tariff === undefined
      ? undefined
      : await (await import('../../terminal/tariff-file.js')).readTariff(options.tariff);
  await (options.export === undefined ? serve(runs, options, tariff) : exportTo(options.export, runs, options, tariff));
}
