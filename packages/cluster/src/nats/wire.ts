import { gunzipSync, gzipSync } from 'node:zlib';
import { isLeft, left, right, type Either } from 'fp-ts/lib/Either.js';
import type * as t from 'io-ts';

/** A server takes messages of 1 MB by default. */
const COMPRESS_FROM_BYTES = 256 * 1024;
const MOST_BYTES = 256 * 1024 * 1024;
const GZIP_MARK = 0x1f;

const decoder = new TextDecoder();

/** JSON, gzipped if it is large. */
export function pack(value: unknown): Uint8Array {
  const json = Buffer.from(JSON.stringify(value));
  return json.length < COMPRESS_FROM_BYTES ? json : gzipSync(json);
}

function describe([fault]: t.Errors): string {
  const context = fault?.context ?? [];
  const field = context.flatMap(({ key }) => (/^\d*$/.test(key) ? [] : key)).join('.');
  const place = field === '' ? 'the message' : `"${field}"`;
  return fault?.value === undefined ? `${place} is missing` : `${place} must be ${context.at(-1)?.type.name}`;
}

/** The checked content of a message. The left says what is wrong with it. */
export function unpack<Value>(codec: t.Type<Value>, bytes: Uint8Array, mostBytes = MOST_BYTES): Either<string, Value> {
  if (bytes.length > mostBytes) return left(`the message is longer than ${mostBytes} bytes`);
  let value: unknown;
  try {
    const json = bytes[0] === GZIP_MARK ? gunzipSync(bytes, { maxOutputLength: mostBytes }) : bytes;
    value = JSON.parse(decoder.decode(json));
  } catch {
    return left('the message is not JSON');
  }
  if (codec.is(value)) return right(value);
  const decoded = codec.decode(value);
  return left(describe(isLeft(decoded) ? decoded.left : []));
}

/** For what only Shuttles writes, where a fault is nothing to answer. */
export function unpackOrThrow<Value>(codec: t.Type<Value>, bytes: Uint8Array, source: string): Value {
  const result = unpack(codec, bytes, Math.max(bytes.length, MOST_BYTES));
  if (isLeft(result))
    throw new Error(`${source} cannot be read: ${result.left}.\nRun one release of Shuttles everywhere.`);
  return result.right;
}
