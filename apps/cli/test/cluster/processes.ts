import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { kill, until } from '#testing/nats-server.ts';
import { CLI } from '../cli.js';

/** The tester's own NATS settings must not reach the commands. */
const environment = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NATS_')));

/** Starts the built command, and ends it with the test at the latest. */
export function start(args: string[], settings = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { env: { ...environment, ...settings } });
  onTestFinished(() => kill(child));
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  let closed = false;
  const ended = once(child, 'close').then(([status]) => ((closed = true), { status, ...output }));
  const says = (pattern: RegExp) =>
    until(() => {
      const found = pattern.exec(output.stderr);
      if (found === null && closed) throw new Error(`It ended without saying ${pattern}:\n${output.stderr}`);
      return found;
    });
  return { child, ended, says, output };
}

export async function startWorker(url: string, args: string[] = [], settings = {}) {
  const worker = start(['worker', '--nats', url, '--wait', '90', ...args], settings);
  const [, id] = await worker.says(/Worker (\w+) is ready/);
  return { ...worker, id };
}

export const startWorkers = (url: string, count: number, args: string[] = []) =>
  Promise.all(Array.from({ length: count }, () => startWorker(url, args)));
