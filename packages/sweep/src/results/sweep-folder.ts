import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@shuttles/core';
import { tryLock } from '@shuttles/log/internal/node';
import type { Summary } from '@shuttles/replay';
import { writeFault } from '@shuttles/runner/internal';
import type { Job } from '../jobs/job.js';
import { addToJournal, beginJournal, continueJournal, readJournal, type JournalReading } from './journal.js';

const JOURNAL = 'sweep.jsonl';
const OUTPUTS = { table: 'runs.csv', means: 'means.csv', report: 'report.html' } as const;
export type Output = keyof typeof OUTPUTS;

export interface FolderOptions {
  /** The sweep's folder. Results already there are used again, if all of them belong to this sweep. */
  readonly out: string;
  /** Discard the results that are there. */
  readonly force?: boolean | undefined;
  /** The version of the program. Results of another are not used again. */
  readonly release?: string | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

function writing<Result>(file: string, write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    throw writeFault(error, file);
  }
}

function refuseOtherSweep(out: string, { results, sameRelease }: JournalReading, jobs: readonly Job[]): void {
  const wanted = new Set(jobs.map(({ id }) => id));
  const strangers = [...results.keys()].filter((id) => !wanted.has(id)).length;
  if (sameRelease && strangers === 0) return;
  const problem = sameRelease
    ? `${strangers} of the ${results.size} results there are not of this sweep: the scenario, an input file, the values or the seeds have changed.`
    : 'the results there are from another release of Shuttles.';
  throw new InputError({ file: out, problem, remedy: 'Choose another folder, or add --force to discard them.' });
}

/** A sweep's folder, held against other sweeps. It touches no file but a sweep's own. */
export class SweepFolder {
  private readonly journal: string;
  readonly unlock: () => void;

  constructor(private readonly options: FolderOptions) {
    const { out } = options;
    if (out === '')
      throw new InputError({ problem: 'the folder has no name.', remedy: 'Give one such as runs/fleet.' });
    this.journal = join(out, JOURNAL);
    writing(out, () => mkdirSync(out, { recursive: true }));
    const unlock = writing(out, () => tryLock(join(out, 'sweep')));
    if (unlock === undefined) {
      const remedy = 'Wait for it to end, or choose another folder.';
      throw new InputError({ file: out, problem: 'another sweep is running there.', remedy });
    }
    this.unlock = unlock;
  }

  /** Makes ready to keep results, and gives those that are there already, by job id. */
  open(jobs: readonly Job[]): Map<string, Summary> {
    const { out, force, release = '', onWarning } = this.options;
    const { journal } = this;
    const outputs = Object.values(OUTPUTS).map((name) => join(out, name));
    const earlier = existsSync(journal) ? writing(journal, () => readJournal(journal, release)) : undefined;
    const foreign = earlier ? undefined : [journal, ...outputs].find((file) => existsSync(file));
    if (foreign !== undefined) {
      const problem = 'the sweep would overwrite this, and it is not part of a sweep.';
      throw new InputError({ file: foreign, problem, remedy: 'Choose another folder, or move it away.' });
    }
    if (earlier === undefined || earlier.results.size === 0 || force) {
      for (const file of outputs) writing(file, () => rmSync(file, { force: true }));
      writing(journal, () => beginJournal(journal, release));
      return new Map();
    }
    refuseOtherSweep(out, earlier, jobs);
    if (earlier.damagedLines > 0 && earlier.results.size < jobs.length)
      onWarning?.(`${journal} has damaged lines (${earlier.damagedLines}); their runs are done again.`);
    writing(journal, () => continueJournal(journal, earlier));
    return earlier.results;
  }

  keep(job: Job, summary: Summary): void {
    writing(this.journal, () => addToJournal(this.journal, job.id, summary));
  }

  /** Writes a file whole or not at all, and gives its path. */
  write(output: Output, text: string): string {
    const file = join(this.options.out, OUTPUTS[output]);
    const draft = `${file}.part`;
    try {
      writing(file, () => writeFileSync(draft, text));
      writing(file, () => renameSync(draft, file));
    } finally {
      rmSync(draft, { force: true });
    }
    return file;
  }
}
