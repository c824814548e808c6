import type { Fault, Verification } from '@shuttles/replay';
import { counted } from '@shuttles/replay/internal';
import { verifyFolder } from '@shuttles/replay/node';
import { oneLine, print, printJson } from '../../terminal/output.js';
import { section } from '../../terminal/table.js';

export interface VerifyFlags {
  readonly head?: string;
  readonly json?: boolean;
}

function failure({ check, seq, line, type, problem }: Fault): string {
  const place = `event ${seq}${type === null ? '' : ` (${type})`}, line ${line} of events.jsonl`;
  const before = seq === 1 ? '' : '\nEvery event before it passed.';
  return `FAILED at ${place}\n  ${check}: ${oneLine(problem)}.${before}`;
}

function success({ events, head, anchored, legs, fares, quotes, promises, distances }: Verification): string {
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
  const advice = anchored
    ? ''
    : '\nThis shows that the log is consistent. To show that it is the original, add --head.';
  return section(`Verified: ${counted(events, 'event')}`, rows, 'll') + advice;
}

export async function verify(folder: string, flags: VerifyFlags): Promise<void> {
  const verification = await verifyFolder(folder, { head: flags.head });
  if (!verification.ok) process.exitCode = 1;
  if (flags.json) printJson(verification);
  else print(verification.fault === null ? success(verification) : failure(verification.fault));
}
