import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { sha256 } from '@shuttles/log/internal/node';
import type { Store } from './store.js';

const PIECE_BYTES = 256 * 1024;
const MOST_BYTES = 2 ** 30;

const keyOf = (hash: string, piece: number): string => `blob.${hash}.${piece}`;

/** Keeps content too large for one message, and gives the hash by which to ask for it. */
export async function putBlob(store: Store, content: Uint8Array | string): Promise<string> {
  const hash = sha256(content);
  const packed = await promisify(gzip)(content, { level: 1 });
  for (let piece = 0; piece * PIECE_BYTES < packed.length; piece++) {
    await store.put(keyOf(hash, piece), packed.subarray(piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES));
  }
  return hash;
}

export async function getBlob(store: Store, hash: string): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  for (let piece; (piece = await store.get(keyOf(hash, pieces.length)));) pieces.push(piece);
  const content = await promisify(gunzip)(Buffer.concat(pieces), { maxOutputLength: MOST_BYTES }).catch(() => null);
  if (content === null || sha256(content) !== hash) throw new Error(`the server holds no sound copy of input ${hash}.`);
  return content;
}
