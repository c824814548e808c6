import { statSync } from 'node:fs';
import { InputError } from '@shuttles/core';
import type { Fault, Verification } from '@shuttles/replay';
import { counted } from '@shuttles/replay/internal';
import { openRun, verifyFolder } from '@shuttles/replay/node';
import type { DecisionsVerified } from '@shuttles/runner/internal';
import { oneLine, print, printJson, warn } from '../../terminal/output.js';
import { section } from '../../terminal/table.js';

export interface VerifyFlags {
  readonly head?: string;
  readonly key?: string;
  readonly decisions?: boolean;
  readonly policy?: string;
  readonly json?: boolean;
}

type FullVerification = Verification & { readonly decisions?: DecisionsVerified };

function failure({ check, seq, line, type, problem }: Fault): string {
  const place = `event ${seq}${type === null ? '' : ` (${type})`}, line ${line} of events.jsonl`;
  const before = seq === 1 ? '' : '\nEvery event before it passed.';
  return `FAILED at ${place}\n  ${check}: ${oneLine(problem)}.${before}`;
}

function success(
  { events, head, anchored, legs, fares, quotes, promises, distances, decisions }: FullVerification,
  signed: boolean,
): string {
  const rows = [
    ['Chain', 'unbroken, in order and closed; network.json is the map it names'],
    [
      'Driving',
      `${counted(legs, 'leg')}, ${distances === 'recorded' ? 'by their recorded lengths' : 'added up edge by edge'}`,
    ],
    ['Fares', `${counted(fares, 'fare')} and ${counted(quotes, 'quote')} worked out again`],
    ...(promises === 0 ? [] : [['Promises', `kept to ${counted(promises, 'passenger')}`]]),
    ...(decisions ? [['Decisions', `${counted(decisions.steps, 'step')} decided again, each as in the log`]] : []),
    ['Head', `${head}${anchored ? ', as given' : ''}`],
  ];
  const advice =
    anchored || signed ? '' : '\nThis shows that the log is consistent. To show that it is the original, add --head.';
  return section(`Verified: ${counted(events, 'event')}`, rows, 'll') + advice;
}

/** A log may be named by its own file. */
const isStatement = (path: string): boolean =>
  /\.(json|html?)$/i.test(path) && !statSync(path, { throwIfNoEntry: false })?.isDirectory();

async function decideAgain(
  folder: string,
  passed: Verification,
  policyFile: string | undefined,
): Promise<FullVerification> {
  const { verifyDecisions, withDecisions } = await import('@shuttles/runner/internal');
  const run = openRun(folder);
  return withDecisions(run, passed, await verifyDecisions(run, { policyFile, onWarning: warn }));
}

export async function verify(folder: string, flags: VerifyFlags): Promise<void> {
  if (flags.policy !== undefined && !flags.decisions)
    throw new InputError({
      place: '--policy',
      problem: 'a policy is only needed to decide again.',
      remedy: 'Add --decisions.',
    });
  if (isStatement(folder) && flags.decisions)
    throw new InputError({
      file: folder,
      problem: 'a statement holds no decisions.',
      remedy: "Name the run's folder.",
    });
  if (isStatement(folder)) return (await import('./signed.js')).verifyStatementFile(folder, flags);
  const options = { head: flags.head };
  const sealed =
    flags.key === undefined
      ? undefined
      : await (await import('./signed.js')).verifySealedRun(folder, flags.key, options);
  const checked = sealed?.verification ?? (await verifyFolder(folder, options));
  const verification = flags.decisions && checked.ok ? await decideAgain(folder, checked, flags.policy) : checked;
  if (!verification.ok) process.exitCode = 1;
  if (flags.json) printJson(verification);
  else if (verification.fault !== null) print(failure(verification.fault));
  else if (sealed && !verification.ok) print(sealed.text);
  else print(success(verification, sealed !== undefined) + (sealed ? `\n\n${sealed.text}` : ''));
}
