import { statSync } from 'node:fs';
import type { Fault, Verification } from '@shuttles/replay';
import { counted } from '@shuttles/replay/internal';
import { verifyFolder } from '@shuttles/replay/node';
import { oneLine, print, printJson } from '../../terminal/output.js';
import { section } from '../../terminal/table.js';

export interface VerifyFlags {
  readonly head?: string;
  readonly key?: string;
  readonly json?: boolean;
}

function failure({ check, seq, line, type, problem }: Fault): string {
  const place = `event ${seq}${type === null ? '' : ` (${type})`}, line ${line} of events.jsonl`;
  const before = seq === 1 ? '' : '\nEvery event before it passed.';
  return `FAILED at ${place}\n  ${check}: ${oneLine(problem)}.${before}`;
}

function success(
  { events, head, anchored, legs, fares, quotes, promises, distances }: Verification,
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
    ['Head', `${head}${anchored ? ', as given' : ''}`],
  ];
  const advice =
    anchored || signed ? '' : '\nThis shows that the log is consistent. To show that it is the original, add --head.';
  return section(`Verified: ${counted(events, 'event')}`, rows, 'll') + advice;
}

/** A log may be named by its own file. */
const isStatement = (path: string): boolean =>
  /\.(json|html?)$/i.test(path) && !statSync(path, { throwIfNoEntry: false })?.isDirectory();

export async function verify(folder: string, flags: VerifyFlags): Promise<void> {
  if (isStatement(folder)) return (await import('./signed.js')).verifyStatementFile(folder, flags);
  const options = { head: flags.head };
  const sealed =
    flags.key === undefined
      ? undefined
      : await (await import('./signed.js')).verifySealedRun(folder, flags.key, options);
  const verification = sealed?.verification ?? (await verifyFolder(folder, options));
  if (!verification.ok) process.exitCode = 1;
  if (flags.json) printJson(verification);
  else if (verification.fault !== null) print(failure(verification.fault));
  else if (sealed && !verification.ok) print(sealed.text);
  else print(success(verification, sealed !== undefined) + (sealed ? `\n\n${sealed.text}` : ''));
}
