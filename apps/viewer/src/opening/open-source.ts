import { joinBytes } from '@shuttles/log/internal';
import { loadRun, type LoadedRun } from '@shuttles/replay';
import { concat, defer, EMPTY, map, of, share, takeWhile, tap, type Observable } from 'rxjs';
import type { RunSource } from './run-source.js';

const NEWLINE = 10;

export interface OpenedRun {
  readonly run: LoadedRun;
  readonly source: RunSource;
  readonly warnings: readonly string[];
  /** Ticks when more of a followed log has come, and completes when the run is whole. */
  readonly growth: Observable<void>;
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

/** Loads a run, telling the share of its log that is read. */
export async function openSource(source: RunSource, onProgress: (share: number) => void): Promise<OpenedRun> {
  const mapChunks: Uint8Array[] = [];
  for await (const chunk of source.read('network.json')) mapChunks.push(chunk);
  const chunks = source.read('events.jsonl');
  const warnings: string[] = [];
  const run = await loadRun({
    map: joinBytes(mapChunks),
    log: source.follow ? writtenSoFar(chunks, source.logBytes) : chunks,
    growing: source.follow,
    onWarning: (warning) => warnings.push(warning),
    onProgress: (bytes) => onProgress(Math.min(1, bytes / Math.max(1, source.logBytes))),
  });
  run.map();
  if (source.follow && !run.finished) return { run, source, warnings, growth: growthOf(run, chunks) };
  await chunks.return(undefined);
  return { run, source: { ...source, follow: false }, warnings, growth: EMPTY };
}
