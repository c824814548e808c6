import { closeSync, openSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { SnapshotShelf } from '../indexing/index-builder.js';
import type { Columns, LogIndex } from '../indexing/log-index.js';
import { fileSource } from './file-source.js';
import { FOOTER_BYTES, INDEX_FILE, readSection, type Contents, type Section } from './index-file.js';

const DRAFT_PREFIX = `${INDEX_FILE}.draft-`;

/** An index file being written. Snapshots go straight to it, and it takes its name only when whole. */
export class IndexDraft implements SnapshotShelf {
  private readonly file: string;
  private readonly descriptor: number;
  private readonly snapshots: Section[] = [];
  private size = 0;

  constructor(private readonly folder: string) {
    this.file = join(folder, DRAFT_PREFIX + crypto.randomUUID());
    this.descriptor = openSync(this.file, 'wx');
  }

  put(snapshot: Uint8Array): void {
    this.snapshots.push(this.write(snapshot));
  }

  get(position: number): Uint8Array {
    return readSection(fileSource(this.file), this.snapshots[position]);
  }

  publish(index: LogIndex, fingerprint: string): void {
    const column = (name: keyof Columns): Section => {
      const { buffer, byteOffset, byteLength } = index.column(name);
      return this.write(new Uint8Array(buffer, byteOffset, byteLength));
    };
    const json = (value: unknown): Section => this.write(Buffer.from(JSON.stringify(value)));
    const contents: Contents = {
      fingerprint,
      outline: index.outline,
      columns: {
        types: column('types'),
        shuttles: column('shuttles'),
        mentionStarts: column('mentionStarts'),
        mentions: column('mentions'),
      },
      ids: { shuttles: json(index.ids('shuttles')), passengers: json(index.ids('passengers')) },
      snapshots: this.snapshots,
    };
    const [start, end, checksum] = json(contents);
    const footer = Buffer.alloc(FOOTER_BYTES);
    footer.writeUInt32LE(end - start, 0);
    footer.writeUInt32LE(checksum, 4);
    this.write(footer);
    renameSync(this.file, join(this.folder, INDEX_FILE));
    this.removeAbandonedDrafts();
  }

  close(): void {
    closeSync(this.descriptor);
    rmSync(this.file, { force: true });
  }

  /** Those of killed processes. One that is still at work on its draft falls back on memory. */
  private removeAbandonedDrafts(): void {
    const drafts = readdirSync(this.folder).filter((name) => name.startsWith(DRAFT_PREFIX));
    for (const name of drafts) rmSync(join(this.folder, name), { force: true });
  }

  private write(bytes: Uint8Array): Section {
    writeFileSync(this.descriptor, bytes);
    return [this.size, (this.size += bytes.length), crc32(bytes)];
  }
}
