import type { Run } from '../run/run.js';
import type { Verification, VerifyOptions } from './verification.js';
import { Verifier } from './verifier.js';

/**
 * Checks a run from its first line, and stops at the first fault. It trusts no index.
 * Rejects with an InputError only where nothing can be said: a newer format, or a file that cannot be read.
 */
export async function verifyRun(
  run: Pick<Run, 'file' | 'lines' | 'mapBytes'>,
  options: VerifyOptions,
): Promise<Verification> {
  const verifier = new Verifier(run, options);
  try {
    for await (const { lines, firstLine } of run.lines()) {
      options.signal?.throwIfAborted();
      for (const line of lines) verifier.add(line);
      options.onProgress?.(firstLine + lines.length - 1);
    }
    verifier.end();
    return verifier.result(null);
  } catch (error) {
    return verifier.result(verifier.faultFrom(error));
  }
}
