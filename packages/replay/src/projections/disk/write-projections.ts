import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectionFiles } from '../tables.js';
import type { Projection } from '../projection.js';

function replaceFile(file: string, text: string): void {
  const draft = `${file}.${process.pid}.part`;
  try {
    writeFileSync(draft, text);
    renameSync(draft, file);
  } catch (cause) {
    rmSync(draft, { force: true });
    const { code } = cause as NodeJS.ErrnoException;
    const problem = code === 'ENOSPC' ? 'the disk is full' : `it cannot be written (${code})`;
    throw new Error(`${file}: ${problem}.\nThe log is unharmed: \`shuttles summary RUN --write\` tries again.`, {
      cause,
    });
  }
}

/** Writes passengers.csv, shuttles.csv and summary.json, each whole or not at all, and gives their paths. */
export function writeProjections(folder: string, projection: Projection): string[] {
  return Object.entries(projectionFiles(projection)).map(([name, text]) => {
    const file = join(folder, name);
    replaceFile(file, text);
    return file;
  });
}
