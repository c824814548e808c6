import { CommanderError } from 'commander';
import { printable } from './output.js';

const FAILED = 1;
const BAD_INPUT = 2;

/** A reader such as `head` may leave early; that is no failure. */
export function endQuietlyOnClosedPipe(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    process.exit(error.code === 'EPIPE' ? (process.exitCode ?? 0) : reportFailure(error));
  });
  // With nobody to read warnings, the work itself can still finish.
  process.stderr.on('error', () => undefined);
}

/** Tells the user what went wrong and gives the exit code. SHUTTLES_TRACE=1 adds the stack. */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  const failure = error instanceof Error ? error : new Error(String(error));
  const text = process.env['SHUTTLES_TRACE'] ? (failure.stack ?? failure.message) : failure.message;
  process.stderr.write(`error: ${printable(text)}\n`);
  // By name, since an error from a worker thread loses its class.
  return failure.name === 'InputError' ? BAD_INPUT : FAILED;
}
