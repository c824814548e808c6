import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '@shuttles/core';
import { cutMidLine } from '@shuttles/log/internal';
import { IndexBuilder, snapshotsInMemory, type SnapshotStore } from '../index-builder.js';
import type { LogIndex, WithIndex } from '../log-index.js';
import { lineBatchesOf, RecordedRun } from '../recorded-run.js';
import { warningOnce, type OpenOptions, type Run } from '../run.js';
import { fileSource, type FileSource } from './file-source.js';
import { DamagedIndex, fingerprintOf, INDEX_FILE, IndexDraft, savedIndex } from './index-file.js';

/** The index beside a log: read if it is sound, built if not, and kept in memory where it cannot be saved. */
function cachedIndex(log: FileSource, { onProgress, onWarning }: OpenOptions): WithIndex {
  const folder = dirname(log.name);
  const saved = (): LogIndex | undefined => savedIndex(join(folder, INDEX_FILE), log);

  function build(store: SnapshotStore): LogIndex {
    const builder = new IndexBuilder(log.name, store);
    for (const batch of lineBatchesOf(log)) {
      builder.addLines(batch);
      onProgress?.(batch.endByte, log.size);
    }
    return builder;
  }

  function buildAndSave(): LogIndex | undefined {
    let draft: IndexDraft | undefined;
    try {
      draft = new IndexDraft(folder);
      draft.publish(build(draft), fingerprintOf(log));
      return saved();
    } catch (error) {
      if (error instanceof InputError) throw error;
      return undefined;
    } finally {
      draft?.close();
    }
  }

  function announced(index: LogIndex): LogIndex {
    if (index.outline.endByte < log.size) onWarning?.(cutMidLine(log.name, index.outline.events + 1));
    return index;
  }

  let index: LogIndex | undefined;
  return (query) => {
    index ??= announced(saved() ?? buildAndSave() ?? build(snapshotsInMemory()));
    try {
      return query(index);
    } catch (error) {
      if (!(error instanceof DamagedIndex)) throw error;
      return query((index = buildAndSave() ?? build(snapshotsInMemory())));
    }
  };
}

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
