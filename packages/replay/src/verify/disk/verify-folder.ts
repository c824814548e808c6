import { readLogLines, sha256 } from '@shuttles/log/internal/node';
import { fileSource } from '../../run/disk/file-source.js';
import { runFiles } from '../../run/disk/open-run.js';
import { CheckFailure, type Verification, type VerifyOptions } from '../verification.js';
import { verifyRun } from '../verifier.js';

function refuseTornLine(): never {
  throw new CheckFailure('unfinished', 'the run is unfinished: the log ends in the middle of this line');
}

/** Verifies a run on disk. Unlike `openRun`, it takes a damaged first line as a finding. It writes nothing. */
export async function verifyFolder(folder: string, options: Omit<VerifyOptions, 'sha256'> = {}): Promise<Verification> {
  const { log, map } = runFiles(folder);
  const mapBytes = (): Uint8Array => {
    const source = fileSource(map);
    return source.read(0, source.size);
  };
  return verifyRun(
    { file: log, lines: () => readLogLines(log, { onWarning: refuseTornLine }), mapBytes },
    { ...options, sha256 },
  );
}
