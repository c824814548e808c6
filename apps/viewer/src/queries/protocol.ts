import { joinBytes } from '@shuttles/log/internal';
import type { Run } from '@shuttles/replay';
import type { Packr } from 'msgpackr';
// @ts-expect-error This build has no types of its own. The usual one tries eval, which the page forbids.
import msgpackr from 'msgpackr/index-no-eval';
import {
  defer,
  dematerialize,
  isObservable,
  map,
  materialize,
  mergeMap,
  of,
  type Observable,
  type ObservableNotification,
} from 'rxjs';
import type { DecidingQueries } from './decisions.js';
import { lookups } from './lookups.js';
import { scans } from './scans.js';

// The page never reads a run itself. It asks a query by name, and the query runs where the run is:
// in `shuttles view` for a served run, and in the page for one that is exported, dropped or followed.

/** What `shuttles view` writes into the page. */
export interface PageConfig {
  /** Whether the server answers queries, or sends a log that is still growing, or the page holds the files. */
  readonly source: 'server' | 'follow' | 'page';
  /** One run, or two to compare. A query names a run by its place here. */
  readonly runs: readonly { readonly name: string; readonly logBytes: number; readonly warnings: readonly string[] }[];
  /** Whose fare to open at. */
  readonly passenger?: string | undefined;
  /** The text of a tariff file to check the charges against. */
  readonly tariff?: string | undefined;
  /** Shows the server that a query comes from the page that it gave out. */
  readonly token?: string;
}

export const QUERY_PATH = 'query';
export const TOKEN_HEADER = 'x-shuttles-token';

const queries = { ...lookups, ...scans };

type Queries = typeof queries & DecidingQueries;

export type { DecidingQueries, WhatIf } from './decisions.js';
export type QueryName = keyof Queries;

/** A query takes one run or two, and then what the page gives it. */
export type QueryArgs<Name extends QueryName> =
  Parameters<Queries[Name]> extends [Run, Run, ...infer Args]
    ? Args
    : Parameters<Queries[Name]> extends [Run, ...infer Args]
      ? Args
      : never;

type Emitted<Result> = Result extends Observable<infer Value> ? Value : Awaited<Result>;
export type QueryAnswer<Name extends QueryName> = Emitted<ReturnType<Queries[Name]>>;

export interface Query {
  readonly name: string;
  readonly runs: readonly number[];
  readonly args: readonly unknown[];
}

export const isLookup = (name: string): boolean => Object.hasOwn(lookups, name);

/** A query gives a value, a promise of one, or a stream of ever better ones. */
export const answer = (
  { name, runs, args }: Query,
  runAt: (id: number) => Run | undefined,
  deciding?: DecidingQueries,
): Observable<unknown> =>
  defer(() => {
    const [opened, known] = [runs.map(runAt), { ...queries, ...deciding }];
    if (!Object.hasOwn(known, name)) throw new Error(`There is no query "${name}".`);
    if (opened.includes(undefined)) throw new Error('This run is no longer open. Reload the page.');
    const result = (known[name as QueryName] as (...args: unknown[]) => unknown)(...opened, ...args);
    return isObservable(result) || result instanceof Promise ? result : of(result);
  });

// MessagePack carries the maps of a state and the typed arrays of a selection, which JSON does not.
const codec: Packr = new msgpackr.Packr({ useRecords: true, mapsAsObjects: false, moreTypes: true });
const LENGTH_BYTES = 4;

/** The copy lets go of the packer's much larger buffer. */
export const packQuery = (query: Query): Uint8Array<ArrayBuffer> => new Uint8Array(codec.pack(query));
export const unpackQuery = (bytes: Uint8Array): unknown => codec.unpack(bytes);

function frameOf(notice: ObservableNotification<unknown>): Uint8Array<ArrayBuffer> {
  const { kind } = notice;
  const error = kind === 'E' && (notice.error instanceof Error ? notice.error.message : String(notice.error));
  const packed = codec.pack(kind === 'N' ? { kind, value: notice.value } : { kind, error });
  const frame = new Uint8Array(LENGTH_BYTES + packed.length);
  new DataView(frame.buffer).setUint32(0, packed.length);
  frame.set(packed, LENGTH_BYTES);
  return frame;
}

/** Each value, and then the end or the error, as its length and its bytes. */
export const toFrames = (answers: Observable<unknown>): Observable<Uint8Array<ArrayBuffer>> =>
  answers.pipe(materialize(), map(frameOf));

/** The reverse, from chunks that are cut anywhere. */
export const fromFrames = (chunks: Observable<Uint8Array>): Observable<unknown> =>
  defer(() => {
    let [held, size, needed]: [Uint8Array[], number, number] = [[], 0, LENGTH_BYTES];
    function* noticesIn(chunk: Uint8Array): Generator<ObservableNotification<unknown>> {
      held.push(chunk);
      for (size += chunk.length; size >= needed;) {
        const bytes = joinBytes(held);
        needed = LENGTH_BYTES + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0);
        if (size < needed) return;
        const notice = codec.unpack(bytes.subarray(LENGTH_BYTES, needed)) as ObservableNotification<unknown>;
        [held, size, needed] = [[bytes.subarray(needed)], size - needed, LENGTH_BYTES];
        yield notice.kind === 'E' ? { kind: 'E', error: new Error(String(notice.error)) } : notice;
      }
    }
    return chunks.pipe(mergeMap(noticesIn), dematerialize());
  });
