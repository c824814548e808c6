import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '@shuttles/core';
import { RecordedRun } from '../recorded-run.js';
import type { OpenOptions, Run } from '../run.js';
import { warningOnce } from '../warning-once.js';
import { cachedIndex } from './cached-index.js';
import { fileSource } from './file-source.js';

/** The two files of a run, from its folder or from the log's own path. */
export function runFiles(path: string): { log: string; map: string } {
  const namesLog = path.endsWith('.jsonl') && existsSync(path) && statSync(path).isFile();
  const log = namesLog ? path : join(path, 'events.jsonl');
  if (existsSync(log)) return { log, map: join(dirname(log), 'network.json') };
  throw new InputError({
    file: path,
    problem: existsSync(path) ? 'this is not a run: it holds no events.jsonl.' : 'there is no such folder.',
    remedy: 'Name a folder that `shuttles run` or `shuttles import` wrote.',
  });
}

/** Opens a run as it is now. Only its first event is read; the index and the map wait until they are needed. */
export function openRun(folder: string, options: OpenOptions = {}): Run {
  const files = runFiles(folder);
  const log = fileSource(files.log);
  const onWarning = warningOnce(options.onWarning ?? ((message) => process.emitWarning(message)));
  return new RecordedRun({
    log,
    openMap: () => fileSource(files.map),
    withIndex: cachedIndex(log, { ...options, onWarning }),
    onWarning,
  });
}
