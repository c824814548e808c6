import { dirname, join } from 'node:path';
import { InputError } from '@shuttles/core';
import { cutMidLine } from '@shuttles/log/internal';
import { IndexBuilder, memoryShelf, type SnapshotShelf } from '../indexing/index-builder.js';
import type { LogIndex, WithIndex } from '../indexing/log-index.js';
import { lineBatchesOf } from '../recorded-run.js';
import type { OpenOptions } from '../run.js';
import type { FileSource } from './file-source.js';
import { IndexDraft } from './index-draft.js';
import { DamagedIndex, fingerprintOf, INDEX_FILE, savedIndex } from './index-file.js';

/** The index beside a log: read if it is sound, built if not, and kept in memory where it cannot be saved. */
export function cachedIndex(log: FileSource, { onProgress, onWarning }: OpenOptions): WithIndex {
  const folder = dirname(log.name);
  const saved = (): LogIndex | undefined => savedIndex(join(folder, INDEX_FILE), log);

  function build(shelf: SnapshotShelf): LogIndex {
    const builder = new IndexBuilder(log.name, shelf);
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
    index ??= announced(saved() ?? buildAndSave() ?? build(memoryShelf()));
    try {
      return query(index);
    } catch (error) {
      if (!(error instanceof DamagedIndex)) throw error;
      return query((index = buildAndSave() ?? build(memoryShelf())));
    }
  };
}
