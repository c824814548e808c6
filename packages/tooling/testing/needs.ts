import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TestContext } from 'vitest';

const dataFolder = process.env['SHUTTLES_DATA'] ?? fileURLToPath(new URL('../../../../shared/data', import.meta.url));

function skipOrFail(context: TestContext, message: string): never {
  if (process.env['CI']) throw new Error(`${message} (in CI a skip is a failure)`);
  process.stderr.write(`Skipped "${context.task.name}": ${message}\n`);
  return context.skip(message);
}

/** The path of a file of real data; skips the test where it is absent. */
export function needsData(context: TestContext, relativePath: string): string {
  const path = join(dataFolder, relativePath);
  return existsSync(path) ? path : skipOrFail(context, `needs ${path}; set SHUTTLES_DATA to the data folder`);
}

/** The path of a program, from a setting or PATH; skips the test where it is absent. */
export function needsProgram(context: TestContext, name: string, setting: string): string {
  const folders = [...(process.env['PATH'] ?? '').split(delimiter), '/usr/sbin'];
  const candidates = [process.env[setting] ?? '', ...folders.map((folder) => join(folder, name))];
  return candidates.find((path) => existsSync(path)) ?? skipOrFail(context, `needs ${name} on PATH, or in ${setting}`);
}
