import { spawn } from 'node:child_process';

/** Asks the desktop to open an address. Where there is no desktop, the printed address has to do. */
export function openBrowser(url: string): void {
  const { platform, env } = process;
  const desktop = env['DISPLAY'] || env['WAYLAND_DISPLAY'] ? 'xdg-open' : undefined;
  const program = platform === 'darwin' ? 'open' : platform === 'win32' ? 'explorer.exe' : desktop;
  if (program === undefined) return;
  spawn(program, [url], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}
