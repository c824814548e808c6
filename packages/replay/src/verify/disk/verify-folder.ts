import { chunksOf, readLines } from '@shuttles/log/internal';
import { checkAhead, openBytes, sha256, storedFile } from '@shuttles/log/internal/node';
import { runFiles } from '../../run/disk/run-files.js';
import { timeSliced } from '../../run/pacing.js';
import { CheckFailure, type Verification, type VerifyOptions } from '../verification.js';
import { verifyRun, verifyWithHelp } from '../verifier.js';

function refuseTornLine(): never {
  throw new CheckFailure('unfinished', 'the run is unfinished: the log ends in the middle of this line');
}

/** Verifies a run on disk. Unlike `openRun`, it takes a damaged first line as a finding. It writes nothing. */
export async function verifyFolder(folder: string, options: Omit<VerifyOptions, 'sha256'> = {}): Promise<Verification> {
  const files = runFiles(folder);
  const log = openBytes(files.log);
  const run = {
    file: log.name,
    lines: () => readLines(timeSliced(chunksOf(log)), { file: log.name, onWarning: refuseTornLine }),
    mapBytes: (): Uint8Array => {
      const map = openBytes(files.map);
      return map.read(0, map.size);
    },
  };
  const ahead = checkAhead(log, true);
  const verification = await verifyWithHelp(run, { ...options, sha256 }, ahead.passed).finally(ahead.stop);
  // Each thread read the file for itself, so their checks add up only if it stayed the same.
  const sameBytes = ahead.passed() === 0 || storedFile(log.name).stamp === log.stamp;
  return sameBytes ? verification : verifyRun(run, { ...options, sha256 });
}
