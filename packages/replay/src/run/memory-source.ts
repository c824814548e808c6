import { joinBytes, type ByteSource } from '@shuttles/log/internal';
import { lastAtMost } from './log-index.js';

const CHUNK_BYTES = 256 * 1024;

/** Keeps the chunks it is given, without copying them. */
export class MemorySource implements ByteSource {
  size = 0;
  ended = false;
  private readonly chunks: Uint8Array[] = [];
  private readonly starts: number[] = [];
  private readonly followers = new Set<() => void>();

  constructor(readonly name: string) {}

  append(chunk: Uint8Array): void {
    this.chunks.push(chunk);
    this.starts.push(this.size);
    this.size += chunk.length;
    for (const wake of this.followers) wake();
  }

  end(): void {
    this.ended = true;
    for (const wake of this.followers) wake();
  }

  read(start: number, end: number): Uint8Array {
    const pieces: Uint8Array[] = [];
    for (let at = Math.max(0, lastAtMost(this.starts, start)); (this.starts[at] ?? end) < end; at++) {
      const offset = this.starts[at]!;
      pieces.push(this.chunks[at]!.subarray(Math.max(0, start - offset), end - offset));
    }
    return joinBytes(pieces);
  }

  async *follow(start: number, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    for (let position = start; !signal?.aborted;) {
      if (position < this.size) {
        const chunk = this.read(position, position + CHUNK_BYTES);
        position += chunk.length;
        yield chunk;
      } else if (this.ended) return;
      else await this.nextChange(signal);
    }
  }

  private nextChange(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.followers.delete(wake);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      this.followers.add(wake);
      signal?.addEventListener('abort', wake);
    });
  }
}
