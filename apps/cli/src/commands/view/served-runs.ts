import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { InputError } from '@shuttles/core';
import type { Run } from '@shuttles/replay';
import { answer, isLookup, toFrames, type PageConfig, type Query } from '@shuttles/viewer/queries';
import { catchError, Observable, throwError, type Subscriber } from 'rxjs';
import { openRunInTerminal } from '../../terminal/open-run.js';
import { warn } from '../../terminal/output.js';
import type { ShownRun } from './page.js';

/** Without a query, it says that the answer to this id is no longer wanted. */
export interface ThreadOrder {
  readonly id: number;
  readonly query?: Query;
}

/** Without a frame, it says that the answer is whole. */
export interface ThreadReply {
  readonly id: number;
  readonly frame?: Uint8Array | undefined;
}

class ScanThread {
  ended = false;
  private readonly worker: Worker;
  private readonly askers = new Map<number, Subscriber<Uint8Array>>();
  private lastId = 0;

  constructor(folders: readonly string[]) {
    // The build puts this file beside the bundle.
    this.worker = new Worker(new URL('scan-thread.js', import.meta.url), { workerData: folders });
    this.worker.on('message', ({ id, frame }: ThreadReply) =>
      frame ? this.askers.get(id)?.next(frame) : this.askers.get(id)?.complete(),
    );
    this.worker.on('error', (error: Error) => this.end(`The server could not go on: ${error.message}`));
  }

  ask(query: Query): Observable<Uint8Array> {
    return new Observable<Uint8Array>((asker) => {
      const id = ++this.lastId;
      this.askers.set(id, asker);
      this.worker.postMessage({ id, query } satisfies ThreadOrder);
      return () => {
        this.askers.delete(id);
        this.worker.postMessage({ id } satisfies ThreadOrder);
      };
    }).pipe(catchError((error: unknown) => toFrames(throwError(() => error))));
  }

  end(why: string): void {
    this.ended = true;
    for (const asker of [...this.askers.values()]) asker.error(new Error(why));
    void this.worker.terminate();
  }
}

function stampOf({ files }: ShownRun): string {
  const { ino, size, mtimeMs } = statSync(files.log, { throwIfNoEntry: false }) ?? {};
  return [ino, size, mtimeMs].join(' ');
}

/** Runs as they were when they were opened, and the answers to a page's queries about them. */
export class ServedRuns {
  /** A page that was given out for other runs, or by another server, does not have it. */
  readonly token = randomUUID();
  readonly runs: readonly Run[];
  private readonly warnings: readonly string[][];
  private readonly stamps: string;
  private scanning: ScanThread | undefined;

  constructor(private readonly shown: readonly ShownRun[]) {
    this.stamps = shown.map(stampOf).join();
    this.warnings = shown.map(() => []);
    this.runs = shown.map(({ folder }, at) =>
      openRunInTerminal(folder, (warning) => {
        this.warnings[at]?.push(warning);
        warn(warning);
      }),
    );
  }

  get changedOnDisk(): boolean {
    return this.shown.map(stampOf).join() !== this.stamps;
  }

  get described(): PageConfig['runs'] {
    return this.shown.map(({ name }, at) => ({ name, warnings: this.warnings[at] ?? [], logBytes: 0 }));
  }

  /** Builds any index that is missing. A damaged log is left for the page to report, with its line. */
  index(): this {
    for (const run of this.runs) {
      try {
        void run.length;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        warn(error.message);
      }
    }
    return this;
  }

  /** The answer, in frames. */
  ask(query: Query): Observable<Uint8Array> {
    if (isLookup(query.name)) return toFrames(answer(query, (id) => this.runs[id]));
    if (this.scanning?.ended !== false) this.scanning = new ScanThread(this.shown.map(({ folder }) => folder));
    return this.scanning.ask(query);
  }

  close(): void {
    this.scanning?.end('The run has changed on disk. Reload the page.');
  }
}
