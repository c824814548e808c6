import { InputError } from '@shuttles/core';
import type { Breakpoint, Run } from '@shuttles/replay';
import { parseCondition } from '@shuttles/replay/internal';
import { countArgument, idArgument, typeArgument } from '../../terminal/arguments.js';
import type { Report } from '../../terminal/state-report.js';
import { firstWord, type DebugCommand, type Session } from './session.js';

function breakpointFrom(run: Run, argument: string): Breakpoint {
  const [kind, rest] = firstWord(argument);
  if (kind === 'passenger' || kind === 'shuttle') return { [kind]: idArgument(run, kind, rest) };
  if (kind === 'when') {
    parseCondition(rest);
    return { when: rest };
  }
  if (kind === 'fare') return { fareChange: true, passenger: rest ? idArgument(run, 'passenger', rest) : undefined };
  return { types: [typeArgument(kind === 'type' ? rest : argument, 'break')] };
}

function listing({ breakpoints }: Session): Report {
  const list = [...breakpoints].map(([number, { label }]) => ({ number, on: label }));
  return {
    text: () => list.map(({ number, on }) => `Breakpoint ${number}: ${on}`).join('\n') || 'No breakpoints.',
    json: () => ({ breakpoints: list }),
  };
}

function add(session: Session, argument: string): Report {
  const number = Math.max(0, ...session.breakpoints.keys()) + 1;
  if (argument !== '') session.breakpoints.set(number, { ...breakpointFrom(session.run, argument), label: argument });
  return listing(session);
}

function remove(session: Session, argument: string): Report {
  if (argument === '') session.breakpoints.clear();
  else if (!session.breakpoints.delete(countArgument(argument, 'delete'))) {
    throw new InputError({ problem: `there is no breakpoint ${argument}.`, remedy: 'Type `break` to list them.' });
  }
  return listing(session);
}

export const breakingCommands: DebugCommand[] = [
  {
    name: 'break',
    help: [
      ['TYPE', 'stop at events of a type, such as PassengerRefused'],
      ['passenger ID', 'stop at whatever concerns a passenger'],
      ['shuttle ID', "stop at a shuttle's events"],
      ['fare [ID]', "stop where a fare is told or changes: anyone's, or one passenger's"],
      ['when CONDITION', 'stop where it becomes true, such as passengers.*.fareMicros > 5000000'],
      ['', 'list the breakpoints'],
    ],
    perform: add,
  },
  { name: 'delete', help: [['[N]', 'remove breakpoint N, or all']], perform: remove },
];
