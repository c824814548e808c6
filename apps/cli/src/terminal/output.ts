import { once } from 'node:events';

/** Users' text may hold control characters, which a terminal would obey. */
export const printable = (text: string): string =>
  text.replace(/[^\P{Cc}\n\t]/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** For a stream's `ready`: it waits for a slow reader, so that memory stays flat behind a pipe. */
export const outputDrained = (): Promise<unknown> | undefined =>
  process.stdout.writableNeedDrain ? once(process.stdout, 'drain') : undefined;

/** Part of a CSV or JSON text. A file must get ids exactly as they are, and a terminal must not obey them. */
export function printData(text: string): void {
  process.stdout.write(process.stdout.isTTY ? printable(text) : text);
}

export async function printPieces(pieces: Iterable<string>): Promise<void> {
  for (const piece of pieces) {
    printData(piece);
    await outputDrained();
  }
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export function warn(text: string): void {
  process.stderr.write(`warning: ${printable(text)}\n`);
}

/** News of work under way. */
export function inform(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** An id may hold a line break, and must not pass for another event by it. */
export const oneLine = (text: string): string => (text.includes('\n') ? text.replaceAll('\n', '\\n') : text);

const FAILED = 1;
export const BAD_INPUT = 2;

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
  const failure = error instanceof Error ? error : new Error(String(error));
  const text = process.env['SHUTTLES_TRACE'] ? (failure.stack ?? failure.message) : failure.message;
  process.stderr.write(`error: ${printable(text)}\n`);
  // By name, since an error from a worker thread loses its class.
  return failure.name === 'InputError' ? BAD_INPUT : FAILED;
}
