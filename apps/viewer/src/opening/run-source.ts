import { joinBytes } from '@shuttles/log/internal';
import { loadRun, type LoadedRun } from '@shuttles/replay';
import { concat, defer, map, Observable, of, share, takeWhile, tap } from 'rxjs';
import {
  answer,
  fromFrames,
  packQuery,
  QUERY_PATH,
  TOKEN_HEADER,
  type PageConfig,
  type Query,
} from '../queries/protocol.js';

const NEWLINE = 10;

export type FileName = 'events.jsonl' | 'network.json';

/** A run's two files, to be read into the page. */
export interface RunFiles {
  readonly name: string;
  readonly logBytes: number;
  read(file: FileName): AsyncGenerator<Uint8Array>;
}

/** Where the page's runs are: in the server, or in the page itself. */
export interface RunSource {
  readonly served: boolean;
  readonly runs: readonly {
    readonly name: string;
    readonly warnings: readonly string[];
    readonly loaded?: LoadedRun;
  }[];
  /** For a followed run: ticks when more of its log has come, and completes when it is whole. */
  readonly growth?: Observable<void> | undefined;
  ask(query: Query): Observable<unknown>;
}

/** Told the share of a log that has been read. */
export type OnReading = (name: string, share: number) => void;

export async function* chunksOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => undefined);
  }
}

async function* fetched(path: string, request?: RequestInit): AsyncGenerator<Uint8Array> {
  let refusal: string | undefined;
  try {
    const response = await fetch(path, request);
    if (!response.ok) refusal = await response.text();
    else if (response.body) yield* chunksOf(response.body);
  } catch (cause) {
    const problem = request ? 'The server does not answer' : `${path} stopped arriving`;
    throw new Error(`${problem}.\nSee what \`shuttles view\` says in its terminal, then reload.`, { cause });
  }
  if (refusal !== undefined) throw new Error(refusal.trim());
}

/** Leaving ends the work in the server. A finished answer is not aborted, so that its connection serves again. */
const askServer = (query: Query, token: string): Observable<unknown> =>
  new Observable((subscriber) => {
    const leaving = new AbortController();
    const request = { method: 'POST', headers: { [TOKEN_HEADER]: token }, body: packQuery(query) };
    let answered = false;
    const answers = defer(() => fetched(QUERY_PATH, { ...request, signal: leaving.signal })).pipe(
      fromFrames,
      tap({ complete: () => (answered = true) }),
    );
    answers.subscribe(subscriber);
    return () => answered || leaving.abort();
  });

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

async function* embedded(run: number, file: FileName): AsyncGenerator<Uint8Array> {
  if (document.getElementById('whole') === null) throw new Error('This file was cut short.\nAsk for it again.');
  for (const piece of document.querySelectorAll(`script[data-run="${run}"][data-file="${file}"]`)) {
    const packed = new Blob([fromBase64(piece.textContent)]);
    piece.remove();
    yield* chunksOf(packed.stream().pipeThrough(new DecompressionStream('gzip')));
  }
}

/** What the log held when the page was asked for, and at least its first line. The rest stays in `chunks`. */
async function* writtenSoFar(chunks: AsyncGenerator<Uint8Array>, logBytes: number): AsyncGenerator<Uint8Array> {
  for (let bytes = 0, hasLine = false; bytes < logBytes || !hasLine;) {
    const { done, value } = await chunks.next();
    if (done) return;
    bytes += value.length;
    hasLine ||= value.includes(NEWLINE);
    yield value;
  }
}

function growthOf(run: LoadedRun, chunks: AsyncGenerator<Uint8Array>): Observable<void> {
  const appended = defer(() => chunks).pipe(
    map((chunk) => run.append(chunk)),
    takeWhile(() => !run.finished, true),
    tap({ error: () => run.end() }),
  );
  const ended = defer(() => of(run.end()));
  return concat(appended, ended).pipe(share({ resetOnComplete: false, resetOnError: false }));
}

/** Reads runs into the page, which then answers its own queries. */
export async function sourceOfFiles(
  files: readonly RunFiles[],
  onReading: OnReading,
  follow = false,
): Promise<RunSource> {
  const runs: RunSource['runs'][number][] = [];
  let growth: RunSource['growth'];
  for (const { name, logBytes, read } of files) {
    onReading(name, 0);
    const mapChunks: Uint8Array[] = [];
    for await (const chunk of read('network.json')) mapChunks.push(chunk);
    const chunks = read('events.jsonl');
    const warnings: string[] = [];
    const loaded = await loadRun({
      map: joinBytes(mapChunks),
      log: follow ? writtenSoFar(chunks, logBytes) : chunks,
      growing: follow,
      onWarning: (warning) => warnings.push(warning),
      onProgress: (bytes) => onReading(name, Math.min(1, bytes / Math.max(1, logBytes))),
    });
    if (follow && !loaded.finished) growth = growthOf(loaded, chunks);
    else await chunks.return(undefined);
    runs.push({ name, warnings, loaded });
  }
  return { served: false, runs, growth, ask: (query) => answer(query, (id) => runs[id]?.loaded) };
}

/** The runs that the page came with. */
export async function sourceOfPage({ source, runs, token = '' }: PageConfig, onReading: OnReading): Promise<RunSource> {
  if (source === 'server') return { served: true, runs, ask: (query) => askServer(query, token) };
  const follow = source === 'follow';
  const files = runs.map((run, id) => ({
    ...run,
    read: (file: FileName) => (follow ? fetched(file) : embedded(id, file)),
  }));
  return sourceOfFiles(files, onReading, follow);
}
