import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '@shuttles/core';
import { checkStatement, ridesOfPerson } from '@shuttles/replay/internal';
import { openRun, statementOf } from '@shuttles/replay/node';
import { inform, print } from '../../terminal/output.js';
import { isPage, pageOf } from './page.js';

export interface StatementFlags {
  readonly passenger: string;
  readonly out: string;
}

function checkDestination(file: string): void {
  if (!isPage(file) && !/\.json$/i.test(file)) {
    throw new InputError({
      file,
      problem: 'a statement is JSON or a page.',
      remedy: 'End the name in .json or .html.',
    });
  }
  if (/^(seal|network|summary)\.json$/i.test(basename(file)) && existsSync(join(dirname(file), 'network.json'))) {
    throw new InputError({ file, problem: "this is one of a run's own files.", remedy: 'Choose another name.' });
  }
}

export async function statement(folder: string, { passenger, out }: StatementFlags): Promise<void> {
  checkDestination(out);
  const [ride = passenger, ...later] = ridesOfPerson(openRun(folder), passenger);
  const sealed = await statementOf(folder, ride);
  const json = `${JSON.stringify(sealed, null, 2)}\n`;
  const { fault } = checkStatement(json, undefined);
  if (fault)
    throw new Error(`the statement would not verify: ${fault.problem}.\nCheck the run with \`shuttles verify\`.`);
  try {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, isPage(out) ? pageOf(sealed) : json);
  } catch (error) {
    const problem = `it cannot be written (${(error as NodeJS.ErrnoException).code}).`;
    throw new InputError({ file: out, problem, remedy: 'Choose another place.' });
  }
  print(`Wrote ${out}. \`shuttles verify\` checks it with only the public key, given as --key.`);
  if (later.length > 0) inform(`That is their first ride. Each other has a statement of its own: ${later.join(', ')}.`);
}
