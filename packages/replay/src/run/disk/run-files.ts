import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '@shuttles/core';

const plainOrGzipped = (file: string): string => (!existsSync(file) && existsSync(`${file}.gz`) ? `${file}.gz` : file);

/** The two files of a run, from its folder or from the log's own path. `openBytes` reads them, gzipped or not. */
export function runFiles(path: string): { log: string; map: string } {
  const namesLog = /\.jsonl(\.gz)?$/.test(path) && existsSync(path) && statSync(path).isFile();
  const log = namesLog ? path : plainOrGzipped(join(path, 'events.jsonl'));
  if (existsSync(log)) return { log, map: plainOrGzipped(join(dirname(log), 'network.json')) };
  throw new InputError({
    file: path,
    problem: existsSync(path) ? 'this is not a run: it holds no events.jsonl.' : 'there is no such folder.',
    remedy: 'Name a folder that `shuttles run` or `shuttles import` wrote.',
  });
}
