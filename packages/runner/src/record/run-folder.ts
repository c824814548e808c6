import { lstatSync, mkdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '@shuttles/core';
import { openingOf, tryLock } from '@shuttles/log/internal/node';

export const LOG = 'events.jsonl';
export const MAP = 'network.json';
const PROJECTIONS = ['passengers.csv', 'shuttles.csv', 'summary.json'];
const RUN_FILES = [MAP, LOG, ...PROJECTIONS];
const INDEX = 'events.index';
/** What other commands make of a log, and would be untrue of the next. */
const DERIVED = ['seal.json', 'passengers.parquet', 'shuttles.parquet', 'rides.geojson', 'legs.geojson'];
const GZIPPED_LOG = `${LOG}.gz`;
const GZIPPED = [`${MAP}.gz`, GZIPPED_LOG];
/** A run that is to replace another grows in this subfolder, so the earlier one stays whole until it is done. */
const REPLACEMENT = 'replacement.partial';

export interface Destination {
  /** The run's folder. It is made if need be. */
  readonly out: string;
  /** Replace a run that is already there. */
  readonly force?: boolean | undefined;
}

function isThere(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    throw writeFault(error, dirname(path));
  }
}

/** An empty log is that of a run killed as it began. */
function holdsRun(folder: string): boolean {
  const name = [LOG, GZIPPED_LOG].find((log) => isThere(join(folder, log)));
  if (name === undefined) return false;
  const opening = openingOf(join(folder, name));
  return opening.length === 0 || opening.includes('"type":"RunStarted"');
}

function refuseOthersFiles(folder: string): void {
  const inRun = holdsRun(folder);
  const files = [...RUN_FILES, GZIPPED_LOG].map((name) => join(folder, name)).filter(isThere);
  const file = files.find((path) => !inRun || lstatSync(path).isDirectory());
  if (file === undefined) return;
  const problem = 'a run would overwrite this, and it is not part of a run.';
  throw new InputError({ file, problem, remedy: 'Choose another folder, or move it away.' });
}

/** Throws an InputError unless a run may be recorded there. `recordRun` checks too; call this to fail before slow work. */
export function checkDestination({ out, force }: Destination): void {
  if (out === '') throw new InputError({ problem: 'the folder has no name.', remedy: 'Give one such as runs/first.' });
  refuseOthersFiles(out);
  if (force || !holdsRun(out)) return;
  const remedy = 'Choose another folder, or add --force to replace it.';
  throw new InputError({ file: out, problem: 'a run is already there, or is being recorded.', remedy });
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds somebody else's files.
  }
}

/** The log goes last: while it is there, the other files are known to be a run's. */
function removeRunFiles(folder: string): void {
  for (const name of [INDEX, ...PROJECTIONS, MAP, ...GZIPPED, LOG]) rmSync(join(folder, name), { force: true });
}

/** A run's folder, held against other writers. It touches no file but a run's own. */
export class RunFolder {
  /** Where the new run's files go for now. */
  readonly draft: string;
  readonly replacing: boolean;
  private readonly out: string;
  private readonly firstMade: string | undefined;
  private readonly unlock: (() => void) | undefined;

  constructor(destination: Destination) {
    const { out } = destination;
    this.out = out;
    checkDestination(destination);
    try {
      this.firstMade = mkdirSync(out, { recursive: true });
      this.unlock = tryLock(join(out, 'recording'));
      if (this.unlock === undefined) {
        const remedy = 'Wait for it to end, or choose another folder.';
        throw new InputError({ file: out, problem: 'another process is recording a run there.', remedy });
      }
      checkDestination(destination);
      this.replacing = holdsRun(out);
      this.draft = this.replacing ? join(out, REPLACEMENT) : out;
      if (this.replacing) this.clearDraft();
    } catch (error) {
      this.release();
      throw writeFault(error, out);
    }
  }

  /** Puts a whole new run in the earlier one's place. */
  publish(): void {
    if (!this.replacing) return;
    this.removeDerived();
    for (const name of [INDEX, ...PROJECTIONS]) rmSync(join(this.out, name), { force: true });
    for (const name of RUN_FILES) renameSync(join(this.draft, name), join(this.out, name));
    for (const name of GZIPPED) rmSync(join(this.out, name), { force: true });
    this.discard();
  }

  removeEarlierRun(): void {
    if (!this.replacing) return;
    this.removeDerived();
    removeRunFiles(this.out);
  }

  discard(): void {
    removeRunFiles(this.draft);
    if (this.replacing) removeIfEmpty(this.draft);
  }

  /** Folders that were made for a run that came to nothing go too. */
  release(): void {
    this.unlock?.();
    if (this.firstMade === undefined) return;
    const top = resolve(this.firstMade);
    for (let folder = resolve(this.out); folder.startsWith(top); folder = dirname(folder)) removeIfEmpty(folder);
  }

  private removeDerived(): void {
    const files = DERIVED.map((name) => join(this.out, name));
    for (const file of files) if (isThere(file) && !lstatSync(file).isDirectory()) rmSync(file);
  }

  private clearDraft(): void {
    if (isThere(this.draft) && lstatSync(this.draft).isSymbolicLink())
      throw new InputError({ file: this.draft, problem: 'a link is in the way.', remedy: 'Move it away.' });
    mkdirSync(this.draft, { recursive: true });
    refuseOthersFiles(this.draft);
    removeRunFiles(this.draft);
  }
}

/** A full disk is the machine's fault; any other refusal is mended by naming another folder. */
export function writeFault(cause: unknown, file: string): Error {
  const { code } = cause as NodeJS.ErrnoException;
  if (code === undefined && cause instanceof Error) return cause;
  if (code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG') {
    const reason = code === 'EFBIG' ? 'the file has reached the size limit' : 'the disk is full';
    return new Error(`${file}: ${reason}.\nMake room, then run again.`, { cause });
  }
  const problem = code === 'EEXIST' || code === 'ENOTDIR' ? 'a file is in the way.' : `it cannot be written (${code}).`;
  return new InputError({ file, problem, remedy: 'Name a folder that you may write to.' });
}
