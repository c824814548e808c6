import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { InputError } from '@shuttles/core';
import type { Run } from '@shuttles/replay';
import { answer, isLookup, toFrames, type PageConfig, type Query } from '@shuttles/viewer/queries';
import { catchError, finalize, Observable, throwError, type Subscriber } from 'rxjs';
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
  readonly holdsFork?: boolean;
}

export interface ThreadSetup {
  readonly folders: readonly string[];
  readonly policyFile: string | undefined;
  /** The id of the what-if that this thread is to make and hold. */
  readonly forkId: number;
}

/** The one on the page, and the one before it, whose answers may still be on their way. */
const FORKS_HELD = 2;

class ScanThread {
  ended = false;
  holdsFork = false;
  private readonly worker: Worker;
  private readonly askers = new Map<number, Subscriber<Uint8Array>>();
  private lastId = 0;

  constructor(setup: ThreadSetup) {
    // The build puts this file beside the bundle.
    this.worker = new Worker(new URL('scan-thread.js', import.meta.url), { workerData: setup });
    this.worker.on('message', ({ id, frame, holdsFork = false }: ThreadReply) => {
      this.holdsFork = holdsFork;
      if (frame) this.askers.get(id)?.next(frame);
      else this.askers.get(id)?.complete();
    });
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
  /** By the id of its run, oldest first. */
  private readonly forks = new Map<number, ScanThread>();
  private lastId: number;

  constructor(
    private readonly shown: readonly ShownRun[],
    readonly policyFile: string | undefined,
  ) {
    this.lastId = shown.length;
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
    if (query.name === 'whatIf') return this.fork(query);
    const holder = query.runs.map((id) => this.forks.get(id)).find((thread) => thread?.ended === false);
    if (holder) return holder.ask(query);
    if (isLookup(query.name)) return toFrames(answer(query, (id) => this.runs[id]));
    if (this.scanning?.ended !== false) this.scanning = this.newThread();
    return this.scanning.ask(query);
  }

  close(): void {
    for (const thread of [this.scanning, ...this.forks.values()])
      thread?.end('The run has changed on disk. Reload the page.');
  }

  private newThread(): ScanThread {
    const { shown, policyFile } = this;
    return new ScanThread({ folders: shown.map(({ folder }) => folder), policyFile, forkId: ++this.lastId });
  }

  /** Each what-if has a thread of its own, so that ending the thread stops the work and frees the memory. */
  private fork(query: Query): Observable<Uint8Array> {
    const thread = this.newThread();
    const id = this.lastId;
    this.forks.set(id, thread);
    const tidy = (): void => {
      const held = [...this.forks].filter(([, { holdsFork }]) => holdsFork).map(([id]) => id);
      for (const unwanted of thread.holdsFork ? held.slice(0, -FORKS_HELD) : [id]) {
        this.forks.get(unwanted)?.end('This what-if has made way for later ones.');
        this.forks.delete(unwanted);
      }
    };
    return thread.ask(query).pipe(finalize(tidy));
  }
}
