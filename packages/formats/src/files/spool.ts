import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '@shuttles/core/internal';
import TinyQueue from 'tinyqueue';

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

const ITEMS_A_RUN = 20_000;
const ITEMS_A_BLOCK = 100;

/** Items of plain data, given back in order however many there are: a merge sort through a spool. It is stable. */
export class SortingSpool<Item> {
  private readonly spool = new Spool();
  /** The position after each sorted run's last block. */
  private readonly ends: number[] = [];
  private unsorted: Item[] = [];

  constructor(
    private readonly compare: (one: Item, other: Item) => number,
    private readonly itemsARun = ITEMS_A_RUN,
  ) {}

  add(item: Item): void {
    if (this.unsorted.push(item) < this.itemsARun) return;
    const run = this.unsorted.sort(this.compare);
    for (let at = 0; at < run.length; at += ITEMS_A_BLOCK)
      this.spool.add(JSON.stringify(run.slice(at, at + ITEMS_A_BLOCK)));
    this.ends.push(this.spool.length);
    this.unsorted = [];
  }

  /** It can be read once. */
  *sorted(): Generator<Item> {
    const { spool, ends, compare } = this;
    function* runOf(start: number, end: number): Generator<Item> {
      for (let block = start; block < end; block++) yield* JSON.parse(spool.get(block)) as Item[];
    }
    const runs: Iterator<Item>[] = ends.map((end, run) => runOf(ends[run - 1] ?? 0, end));
    runs.push(this.unsorted.splice(0).sort(compare).values());
    const heads = new TinyQueue<{ item: Item; run: number }>([], (a, b) => compare(a.item, b.item) || a.run - b.run);
    const advance = (run: number): void => {
      const next = runs[run]!.next();
      if (!next.done) heads.push({ item: next.value, run });
    };
    runs.forEach((_, run) => advance(run));
    for (let head = heads.pop(); head !== undefined; head = heads.pop()) {
      yield head.item;
      advance(head.run);
    }
    spool.close();
  }
}
