import type { VerifyOptions } from '@shuttles/replay';
import { createSHA256 } from 'hash-wasm';

const MOST_BYTES_PER_CHARACTER = 3;

/** The browser's own digest is asynchronous, which is too slow for a hash on every line. */
export async function createSha256(): Promise<VerifyOptions['sha256']> {
  const hasher = await createSHA256();
  const encoder = new TextEncoder();
  // A new buffer for each line would cost more than its hash.
  const room = new Uint8Array(64 * 1024);
  return (data) => {
    const fits = typeof data === 'string' && data.length * MOST_BYTES_PER_CHARACTER <= room.length;
    return hasher
      .init()
      .update(fits ? room.subarray(0, encoder.encodeInto(data, room).written) : data)
      .digest();
  };
}
