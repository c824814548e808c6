import { dirname, join } from 'node:path';
import { InputError } from '@shuttles/core';
import { cutMidLine, lineBatchesOf } from '@shuttles/log/internal';
import { checkAhead, openBytes, type ByteFile } from '@shuttles/log/internal/node';
import { IndexBuilder, snapshotsInMemory, type SnapshotStore } from '../index-builder.js';
import type { LogIndex, WithIndex } from '../log-index.js';
import { RecordedRun } from '../recorded-run.js';
import { warningOnce, type OpenOptions, type Run } from '../run.js';
import { DamagedIndex, fingerprintOf, INDEX_FILE, IndexDraft, savedIndex } from './index-file.js';
import { runFiles } from './run-files.js';

/** The index beside a log: read if it is sound, built if not, and kept in memory where it cannot be saved. */
function cachedIndex(log: ByteFile, { onProgress, onWarning }: OpenOptions): WithIndex {
  const folder = dirname(log.name);
  const saved = (): LogIndex | undefined => savedIndex(join(folder, INDEX_FILE), log);

  function build(store: SnapshotStore): LogIndex {
    const builder = new IndexBuilder(log.name, store);
    const ahead = checkAhead(log, false);
    try {
      for (const batch of lineBatchesOf(log)) {
        builder.addLines(batch, ahead.passed());
        onProgress?.(batch.endByte, log.size);
      }
      return builder;
    } finally {
      ahead.stop();
    }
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

/** Opens a run as it is now. Only its first event is read; the index and the map wait until they are needed. */
export function openRun(folder: string, options: OpenOptions = {}): Run {
  const files = runFiles(folder);
  const log = openBytes(files.log);
  const onWarning = warningOnce(options.onWarning ?? ((message) => process.emitWarning(message)));
  return new RecordedRun({
    log,
    openMap: () => openBytes(files.map),
    withIndex: cachedIndex(log, { ...options, onWarning }),
    onWarning,
  });
}
