import { gunzipSync, gzipSync } from 'node:zlib';
import { decodeEvent, type DemandRow, type Fact, type FactOf, type RideRequest, type RunEvent } from '@shuttles/core';
import { satisfying } from '@shuttles/core/internal';
import { isLeft, isRight, left, right, type Either } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';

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

export const Whole = satisfying<number>('a whole number', (value) => Number.isSafeInteger(value) && Number(value) >= 0);

/** An id that we made, fit to stand in a subject or a stream's name as it is. */
export const Key = satisfying<string>('a key', (value) => typeof value === 'string' && /^[\w-]{1,64}$/.test(value));

/** Core checks whole lines of a log, so a part of one is padded out. */
const PADDING = { seq: 1, step: 1, time: 0, stream: '', hash: '0'.repeat(64) };
const isLine = (value: object): boolean => isRight(decodeEvent(value));

export const AnyEvent = satisfying<RunEvent>(
  'an event',
  (value) => t.UnknownRecord.is(value) && isLine({ ...value, hash: PADDING.hash }),
);

export const AnyFact = satisfying<Fact>(
  'a fact',
  (value) => t.UnknownRecord.is(value) && isLine({ ...value, ...PADDING }),
);

export const Header = satisfying<FactOf<'RunStarted'>>(
  "a run's header",
  (value) => AnyFact.is(value) && value.type === 'RunStarted',
);

export const AnyRow = satisfying<DemandRow>(
  'a row of demand',
  (value) =>
    t.UnknownRecord.is(value) &&
    ('reason' in value
      ? AnyFact.is({ ...value, type: 'RequestRejected' })
      : Request.is({ ...value, directMetres: 0, directSeconds: 0, soloMicros: 0 })),
);

export const Request = satisfying<RideRequest>(
  'a ride request',
  (value) => t.UnknownRecord.is(value) && AnyFact.is({ ...value, type: 'RideRequested' }),
);

const without = (event: RunEvent, keys: readonly string[]): object =>
  Object.fromEntries(Object.entries(event).filter(([key]) => !keys.includes(key)));

/** Keys keep their order, which is part of a log's bytes. */
export const factOf = (event: RunEvent): Fact => without(event, ['seq', 'step', 'time', 'stream', 'hash']) as Fact;

export const unchained = (event: RunEvent): RunEvent => without(event, ['hash']) as RunEvent;

export function headerIn([first]: readonly RunEvent[]): FactOf<'RunStarted'> {
  const header = first && factOf(first);
  if (header?.type !== 'RunStarted') throw new Error('the run has no header.');
  return header;
}
