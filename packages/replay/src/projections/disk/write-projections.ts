import { closeSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Projection } from '../projection.js';
import { summaryOf } from '../summary.js';
import { projectionPieces } from '../tables.js';

/** Writes a file whole or not at all. `retry` is the command that tries again. */
export function replaceFile(file: string, pieces: Iterable<string | Uint8Array>, retry = 'summary RUN --write'): void {
  const draft = `${file}.${process.pid}.part`;
  try {
    const descriptor = openSync(draft, 'w');
    try {
      for (const piece of pieces) writeFileSync(descriptor, piece);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, file);
  } catch (cause) {
    rmSync(draft, { force: true });
    const { code } = cause as NodeJS.ErrnoException;
    const problem = code === 'ENOSPC' ? 'the disk is full' : `it cannot be written (${code})`;
    throw new Error(`${file}: ${problem}.\nThe log is unharmed: \`shuttles ${retry}\` tries again.`, {
      cause,
    });
  }
}

/** Writes passengers.csv, shuttles.csv and summary.json, each whole or not at all, and gives their paths. */
export function writeProjections(folder: string, projection: Projection, summary = summaryOf(projection)): string[] {
  return Object.entries(projectionPieces(projection, summary)).map(([name, pieces]) => {
    const file = join(folder, name);
    replaceFile(file, pieces);
    return file;
  });
}
