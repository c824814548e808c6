import type { LoggedEvent } from '@shuttles/core';
import { eventOnLine, splitLines } from '@shuttles/log/internal';
import { lastAtMost } from './binary-search.js';
import type { ByteSource } from './byte-source.js';
import type { Outline } from './indexing/log-index.js';

/** Reads events by number. It keeps the lines of the latest block, since the next event wanted is usually near. */
export class BlockReader {
  private firstSeq = 0;
  private lines: readonly string[] = [];

  constructor(private readonly log: ByteSource) {}

  event(outline: Outline, seq: number): LoggedEvent {
    if (seq < this.firstSeq || seq >= this.firstSeq + this.lines.length) this.load(outline, seq);
    return eventOnLine(this.lines[seq - this.firstSeq] ?? '', this.log.name, seq);
  }

  private load({ blockSeqs, blockBytes, endByte }: Outline, seq: number): void {
    const block = lastAtMost(blockSeqs, seq);
    const bytes = this.log.read(blockBytes[block] ?? 0, blockBytes[block + 1] ?? endByte);
    this.firstSeq = blockSeqs[block] ?? 1;
    this.lines = splitLines(bytes, this.firstSeq);
  }
}
