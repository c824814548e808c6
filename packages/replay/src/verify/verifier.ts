import { InputError, type EventOf, type LoggedEvent } from '@shuttles/core';
import { expectedHash, lineDecoder, RESTORE_THE_LOG } from '@shuttles/log/internal';
import {
  catchError,
  lastValueFrom,
  map,
  mergeAll,
  of,
  pipe,
  take,
  tap,
  type Observable,
  type OperatorFunction,
} from 'rxjs';
import { MemorySource } from '../run/memory-source.js';
import { MapReader } from '../run/map-reader.js';
import type { Run } from '../run/run.js';
import { fold, streamOf, type BackPressure } from '../streams/read-model.js';
import { Books } from './books.js';
import { checkEvent, checkOrder, checkStep } from './check-event.js';
import { MapChecker } from './map-checker.js';
import { CheckFailure, impossible, type Fault, type Verification, type VerifyOptions } from './verification.js';

const problemIn = ({ fault }: InputError): string => fault.problem.replace(/\.$/, '');

interface VerifierOptions extends Pick<VerifyOptions, 'sha256' | 'head'> {
  /** The last line whose syntax and hash have been checked elsewhere. */
  readonly checkedThrough?: (() => number) | undefined;
}

/** Checks a log one line at a time. Each check throws, and `faultFrom` says where. */
class Verifier {
  private books: Books | undefined;
  private passed: LoggedEvent | undefined;
  /** What a failure would be laid to. */
  private line = 1;
  private suspect: LoggedEvent | undefined;
  private checkedThrough = 0;
  private headSeenAt: number | undefined;
  private readonly decode: ReturnType<typeof lineDecoder>;
  private readonly wantedHead: string | undefined;

  constructor(
    private readonly run: Pick<Run, 'file' | 'mapBytes'>,
    private readonly options: VerifierOptions,
  ) {
    this.decode = lineDecoder(run.file);
    this.wantedHead = options.head?.toLowerCase();
  }

  add(text: string): void {
    const { passed, line, books } = this;
    if (line > this.checkedThrough) this.checkedThrough = this.options.checkedThrough?.() ?? 0;
    const checked = line <= this.checkedThrough;
    const event = this.decode(text, line, checked);
    this.suspect = event;
    if (event.seq !== line)
      throw new CheckFailure('sequence', `event ${line} should be here, but this is event ${event.seq}`);
    if (!checked && event.hash !== expectedHash(text, passed?.hash ?? '', this.options.sha256)) {
      throw new CheckFailure(
        'chain',
        'the hash does not follow from this line and the one before, so the line was changed',
      );
    }
    checkOrder(event, passed);
    if (books === undefined) this.books = this.open(event);
    else {
      if (passed !== undefined && event.step !== passed.step) this.endStep(books, passed);
      this.blame(event);
      checkEvent(books, event);
    }
    if (event.hash === this.wantedHead) this.headSeenAt = line;
    this.passed = event;
    this.suspect = undefined;
    this.line = line + 1;
  }

  end(): void {
    const { books, passed, wantedHead, headSeenAt } = this;
    if (books === undefined || passed?.type !== 'RunFinished') {
      throw new CheckFailure('unfinished', 'the run is unfinished: the log ends here, without its closing event');
    }
    this.endStep(books, passed);
    if (wantedHead === undefined || wantedHead === passed.hash) return;
    const hint = headSeenAt === undefined ? 'which is nowhere in this log' : `which is the hash of event ${headSeenAt}`;
    throw new CheckFailure('head', `the head is ${passed.hash}, not the one given, ${hint}`);
  }

  /** Throws again whatever is no fault of the log: a newer format, or a file that cannot be read. */
  faultFrom(error: unknown): Fault {
    const place = { seq: this.line, line: this.line, type: this.suspect?.type ?? null };
    if (error instanceof CheckFailure) return { check: error.check, ...place, problem: error.message };
    if (!(error instanceof InputError) || error.fault.remedy !== RESTORE_THE_LOG) throw error;
    return { check: 'syntax', ...place, problem: problemIn(error) };
  }

  result(fault: Fault | null): Verification {
    return {
      ok: fault === null,
      fault,
      events: this.passed?.seq ?? 0,
      head: this.passed?.hash ?? '',
      anchored: fault === null && this.wantedHead !== undefined,
      ...(this.books?.checked ?? { legs: 0, fares: 0, quotes: 0, promises: 0 }),
      distances: this.books?.distances ?? null,
    };
  }

  private blame(event: LoggedEvent): void {
    this.line = event.seq;
    this.suspect = event;
  }

  /** What is wrong with a step as a whole is laid to its last event. */
  private endStep(books: Books, last: LoggedEvent): void {
    this.blame(last);
    checkStep(books);
  }

  private open(event: LoggedEvent): Books {
    if (event.type !== 'RunStarted')
      throw new CheckFailure('sequence', `a run begins with RunStarted, not ${event.type}`);
    if (event.source !== 'import' && event.distances !== 'routed') {
      throw impossible(`only an import can have ${event.distances} distances`);
    }
    return new Books(event, this.streetsOf(event.map));
  }

  private streetsOf(named: EventOf<'RunStarted'>['map']): MapChecker {
    const bytes = this.run.mapBytes();
    if (this.options.sha256(bytes) !== named.sha256) {
      throw new CheckFailure('map', 'network.json is not the map of this run: its hash is not the one recorded');
    }
    const source = new MemorySource('network.json');
    source.append(bytes);
    try {
      return new MapChecker(new MapReader(() => source, named).map());
    } catch (error) {
      throw error instanceof InputError ? new CheckFailure('map', `network.json: ${problemIn(error)}`) : error;
    }
  }
}

/** A line, or the error that ended the reading: that too may be a fault of the log. */
type LineOrError = string | { readonly error: unknown };

const verifying = (
  run: Pick<Run, 'file' | 'mapBytes'>,
  options: VerifierOptions,
): OperatorFunction<readonly string[], Verification> =>
  pipe(
    catchError((error: unknown) => of<LineOrError[]>([{ error }])),
    fold<Verifier | undefined, Verification, LineOrError>({
      initial: () => new Verifier(run, options),
      evolve: (verifier, reading, emit) => {
        try {
          if (typeof reading !== 'string') throw reading.error;
          verifier?.add(reading);
          return verifier;
        } catch (error) {
          if (verifier) emit(verifier.result(verifier.faultFrom(error)));
          return undefined;
        }
      },
      finish: (verifier, emit) => {
        if (verifier === undefined) return;
        try {
          verifier.end();
          emit(verifier.result(null));
        } catch (error) {
          emit(verifier.result(verifier.faultFrom(error)));
        }
      },
    }),
    mergeAll(),
    take(1),
  );

/** A log's lines as they are stored, in batches. */
export const streamLines = (run: Pick<Run, 'lines'>, options?: BackPressure): Observable<string[]> =>
  streamOf(() => run.lines(), options).pipe(map(({ lines }) => lines));

/**
 * Checks a log's lines from the first, and answers once: at the first fault, or at the end. It trusts no index.
 * It fails with an InputError only where nothing can be said: a newer format, or a file that cannot be read.
 */
export const toVerification = (
  run: Pick<Run, 'file' | 'mapBytes'>,
  { sha256, head }: Pick<VerifyOptions, 'sha256' | 'head'>,
): OperatorFunction<readonly string[], Verification> => verifying(run, { sha256, head });

/** `verifyRun`, with a second reader that is ahead of this one. */
export function verifyWithHelp(
  run: Pick<Run, 'file' | 'lines' | 'mapBytes'>,
  options: VerifyOptions,
  checkedThrough: VerifierOptions['checkedThrough'],
): Promise<Verification> {
  let events = 0;
  const lines = streamLines(run, { ready: () => void options.onProgress?.(events) }).pipe(
    tap((batch) => {
      options.signal?.throwIfAborted();
      events += batch.length;
    }),
  );
  return lastValueFrom(lines.pipe(verifying(run, { ...options, checkedThrough })));
}

/** `toVerification` over a whole run. */
export function verifyRun(
  run: Pick<Run, 'file' | 'lines' | 'mapBytes'>,
  options: VerifyOptions,
): Promise<Verification> {
  return verifyWithHelp(run, options, undefined);
}
