import { closeSync, openSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { remembering } from '@shuttles/core/internal';
import type { ByteSource } from '@shuttles/log/internal';
import { storedFile, type ByteFile } from '@shuttles/log/internal/node';
import type { SnapshotStore } from '../index-builder.js';
import type { IndexColumn, IndexColumns, LogIndex, Outline } from '../log-index.js';

// The file is a row of sections, then their table of contents as JSON, then that table's length
// and checksum. A section is read and checked only when a query needs it.

export const INDEX_FILE = 'events.index';
const FOOTER_BYTES = 8;
/** Raise it when the layout, the order of event types or the shape of the state changes. */
const INDEX_VERSION = 3;
const FINGERPRINT_BYTES = 4096;

type Section = readonly [start: number, end: number, checksum: number];

interface SavedColumn {
  readonly width: 1 | 2 | 4;
  readonly section: Section;
}

interface Contents {
  readonly fingerprint: string;
  readonly outline: Outline;
  readonly columns: Record<keyof IndexColumns, SavedColumn>;
  readonly ids: Record<'shuttles' | 'passengers', Section>;
  readonly snapshots: readonly Section[];
}

/** The index cannot be trusted, and must be built again. */
export class DamagedIndex extends Error {}

/** A log ends in the hash of all of it; the stamp also catches an edit that left the hashes alone. */
export function fingerprintOf(log: ByteFile): string {
  const ending = log.read(Math.max(0, log.size - FINGERPRINT_BYTES), log.size);
  return `${INDEX_VERSION} ${log.stamp} ${crc32(ending)}`;
}

function readSection(source: Pick<ByteSource, 'read'>, section: Section | undefined): Uint8Array {
  try {
    const bytes = section && source.read(section[0], section[1]);
    if (bytes && crc32(bytes) === section[2]) return bytes;
  } catch {
    // Removed or replaced since it was opened, which is as good as damaged.
  }
  throw new DamagedIndex();
}

const textOf = (bytes: Uint8Array): string => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();

function readContents(source: ByteSource): Contents {
  const end = source.size - FOOTER_BYTES;
  const footer = Buffer.from(source.read(end, source.size));
  const start = end - footer.readUInt32LE(0);
  if (start < 0) throw new DamagedIndex();
  return JSON.parse(textOf(readSection(source, [start, end, footer.readUInt32LE(4)]))) as Contents;
}

const ARRAY_OF_WIDTH = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array };

function narrowed(column: IndexColumn): IndexColumn {
  let largest = 0;
  for (let at = 0; at < column.length; at++) if (column[at]! > largest) largest = column[at]!;
  return largest > 0xffff ? column : largest > 0xff ? new Uint16Array(column) : new Uint8Array(column);
}

function readColumn(source: ByteSource, { width, section }: SavedColumn): IndexColumn {
  const bytes = readSection(source, section);
  const aligned = bytes.byteOffset % width === 0 ? bytes : new Uint8Array(bytes);
  return new ARRAY_OF_WIDTH[width](aligned.buffer as ArrayBuffer, aligned.byteOffset, aligned.length / width);
}

/** The saved index of this very log, or undefined where it is absent, stale or unreadable. */
export function savedIndex(file: string, log: ByteFile): LogIndex | undefined {
  try {
    const source = storedFile(file);
    const contents = readContents(source);
    if (contents.fingerprint !== fingerprintOf(log)) return undefined;
    return {
      outline: contents.outline,
      column: remembering((name) => readColumn(source, contents.columns[name])),
      ids: remembering((of) => JSON.parse(textOf(readSection(source, contents.ids[of]))) as string[]),
      snapshot: (position) => readSection(source, contents.snapshots[position]),
    };
  } catch {
    return undefined;
  }
}

const DRAFT_PREFIX = `${INDEX_FILE}.draft-`;

/** An index file being written. Snapshots go straight to it, and it takes its name only when whole. */
export class IndexDraft implements SnapshotStore {
  readonly share = 0.195;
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
    return readSection(storedFile(this.file), this.snapshots[position]);
  }

  publish(index: LogIndex, fingerprint: string): void {
    const column = (name: keyof IndexColumns): SavedColumn => {
      const { buffer, byteOffset, byteLength, BYTES_PER_ELEMENT: width } = narrowed(index.column(name));
      return {
        width: width as SavedColumn['width'],
        section: this.write(new Uint8Array(buffer, byteOffset, byteLength)),
      };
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
