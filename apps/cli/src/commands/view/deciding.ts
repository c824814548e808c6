import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '@shuttles/core';
import { shortened } from '@shuttles/core/internal';
import type { Run } from '@shuttles/replay';
import { forkRun, type ForkOptions } from '@shuttles/runner';
import { commandLine, explain, forkInMemory } from '@shuttles/runner/internal';
import type { DecidingQueries, WhatIf } from '@shuttles/viewer/queries';
import { Observable } from 'rxjs';

/** A what-if is held whole, at some 400 bytes an event. */
const MOST_EVENTS = 3_000_000;

/** One plain setting. A file or a whole section could name code to load. */
const SETTING = /^(seed|(fleet|policy)\.(?!file$)\w+|policy\.options(\.\w+)+)$/;

type Changes = Pick<ForkOptions, 'set' | 'without' | 'withoutShuttles' | 'policyFile'>;

/** The only code that a what-if runs is the file named to `view`, and only where the run had a policy from a file. */
function changesOf(
  run: Run,
  { moment, set, without, withoutShuttles }: WhatIf,
  policyFile: string | undefined,
): Changes {
  const keys = set.map(([key]) => String(key));
  const refused = keys.find((key) => !SETTING.test(key));
  if (refused !== undefined)
    throw new InputError({ problem: `the page cannot set ${shortened(refused)}.`, remedy: 'Use `shuttles fork`.' });
  const { policy } = run.stateAt('seq' in moment ? moment.seq : Math.max(1, run.seqAt(moment.at))).settings;
  return {
    set: set.map(([, value], at) => `${keys[at]}=${value}`),
    without: without.map(String),
    withoutShuttles: withoutShuttles.map(String),
    policyFile: policy.sha256 === null || keys.includes('policy.name') ? undefined : policyFile,
  };
}

function freeFolderBeside(parent: string): string {
  let number = 1;
  while (existsSync(`${parent}-what-if-${number}`)) number += 1;
  return `${parent}-what-if-${number}`;
}

function forkCommand(parent: string, { moment }: WhatIf, changes: Changes): string {
  const each = (flag: string, values: readonly string[] = []): string[] => values.flatMap((value) => [flag, value]);
  return commandLine([
    ...['fork', parent, ...('seq' in moment ? ['--seq', String(moment.seq)] : ['--at', String(moment.at)])],
    ...each('--set', changes.set),
    ...each('--without', changes.without),
    ...each('--without-shuttle', changes.withoutShuttles),
    ...each('--policy', changes.policyFile === undefined ? [] : [changes.policyFile]),
    ...['--out', freeFolderBeside(parent)],
  ]);
}

/** The answers of one thread. `hold` takes in a what-if, and gives its id. */
export function decidingQueries(policyFile: string | undefined, hold: (fork: Run) => number): DecidingQueries {
  let save: (() => Promise<string>) | undefined;

  async function makeFork(
    run: Run,
    whatIf: WhatIf,
    onTime: (time: number) => void,
  ): Promise<{ id: number; command: string; warnings: string[] }> {
    const folder = dirname(run.file);
    const parent = /(^|[\\/])\.\.?$/.test(folder) ? resolve(folder) : folder;
    const changes = changesOf(run, whatIf, policyFile);
    const command = forkCommand(parent, whatIf, changes);
    if (run.length > MOST_EVENTS)
      throw new InputError({
        problem: 'this run is too long for a what-if in memory.',
        remedy: `Record it: ${command}`,
      });
    const warnings: string[] = [];
    const onWarning = (warning: string): void => void warnings.push(warning);
    const fork = await forkInMemory(parent, whatIf.moment, { ...changes, onWarning }, onTime);
    save = async () => {
      const out = freeFolderBeside(parent);
      await forkRun(parent, whatIf.moment, { ...changes, out });
      return out;
    };
    return { id: hold(fork.run), command, warnings };
  }

  return {
    explain: (run, target) => explain(run, target, { policyFile }),
    whatIf: (run, whatIf) =>
      new Observable((page) => {
        makeFork(run, whatIf, (time) => page.next({ time })).then(
          (fork) => (page.next({ time: run.endTime, fork }), page.complete()),
          (error: unknown) => page.error(error),
        );
      }),
    saveWhatIf: () => save?.() ?? Promise.reject(new Error('This run is no what-if.')),
  };
}
