import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '@shuttles/core/internal';

const CHARACTERS_IN_MEMORY = 16_000_000;

const openFiles = new FinalizationRegistry<number>(closeSync);

/** It is deleted at once and lives on while open, so that not even a crash leaves it behind. */
function temporaryFile(): number {
  const folder = mkdtempSync(join(tmpdir(), 'shuttles-'));
  try {
    return openSync(join(folder, 'spool'), 'w+', 0o600);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Blocks of text to be read again. The first stay in memory, and the rest go to a temporary file. */
export class Spool {
  private readonly blocks: (string | { readonly start: number; readonly bytes: number })[] = [];
  private characters = 0;
  private file: number | undefined;
  private fileBytes = 0;

  constructor(private readonly charactersInMemory = CHARACTERS_IN_MEMORY) {}

  get length(): number {
    return this.blocks.length;
  }

  /** Gives the block's position. */
  add(text: string): number {
    this.characters += text.length;
    if (this.characters <= this.charactersInMemory) return this.blocks.push(text) - 1;
    const [bytes, start] = [Buffer.from(text), this.fileBytes];
    try {
      if (this.file === undefined) openFiles.register(this, (this.file = temporaryFile()), this);
      for (let done = 0; done < bytes.length;) done += writeSync(this.file, bytes, done, undefined, start + done);
    } catch (cause) {
      const remedy = 'Make room there, or set TMPDIR to another folder.';
      throw new Error(`a temporary file in ${tmpdir()} cannot be written: ${messageOf(cause)}.\n${remedy}`, { cause });
    }
    this.fileBytes += bytes.length;
    return this.blocks.push({ start, bytes: bytes.length }) - 1;
  }

  get(position: number): string {
    const block = this.blocks[position] ?? '';
    if (typeof block === 'string') return block;
    const bytes = Buffer.allocUnsafe(block.bytes);
    readSync(this.file ?? -1, bytes, 0, block.bytes, block.start);
    return bytes.toString();
  }

  /** Frees its memory and its file sooner than the garbage collector would. */
  close(): void {
    this.blocks.length = 0;
    if (openFiles.unregister(this) && this.file !== undefined) closeSync(this.file);
  }
}
