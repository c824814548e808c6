import { InputError } from '@shuttles/core';
import { effectOf, nextBreak } from '@shuttles/replay';
import { countArgument, timeArgument } from '../../terminal/arguments.js';
import { eventLine, type Report } from '../../terminal/state-report.js';
import { changeLines } from './looking.js';
import type { DebugCommand, Session } from './session.js';

/** Goes as near to `wanted` as the log allows, and shows the event there. */
export function moveTo(session: Session, wanted: number, note?: string): Report {
  const { run } = session;
  const event = run.eventAt(Math.min(run.length, Math.max(1, wanted)));
  session.seq = event.seq;
  if (wanted !== event.seq) note = `This is the ${wanted < 1 ? 'first' : 'last'} event.`;
  return {
    text: () => [...(note === undefined ? [] : [note]), eventLine(event, run)].join('\n'),
    json: () => ({ event, note }),
  };
}

function goTo(session: Session, target: string): Report {
  if (target === 'start' || target === 'end') return moveTo(session, target === 'end' ? session.run.length : 1);
  if (target.includes(':')) return moveTo(session, session.run.seqAt(timeArgument(target, 'goto')));
  if (/^\d+$/.test(target)) return moveTo(session, Number(target));
  const remedy = "Give an event's number, a time such as 07:15, `start` or `end`.";
  throw new InputError({ place: 'goto', problem: `"${target}" is not a place in the run.`, remedy });
}

function runToBreak(session: Session, direction: 1 | -1): Report {
  const { run } = session;
  const hits = [...session.breakpoints].flatMap(([number, breakpoint]) => {
    const seq = nextBreak(run, breakpoint, session.seq, direction);
    return seq === undefined ? [] : [{ seq, number, breakpoint }];
  });
  const [hit] = hits.sort((one, other) => (one.seq - other.seq) * direction);
  if (hit === undefined) {
    const note = `No breakpoint was met. This is the ${direction > 0 ? 'last' : 'first'} event.`;
    return moveTo(session, direction > 0 ? run.length : 1, note);
  }
  const arrival = moveTo(session, hit.seq, `Breakpoint ${hit.number}: ${hit.breakpoint.label}`);
  if (!hit.breakpoint.fareChange) return arrival;
  const fares = effectOf(run, hit.seq).changes.filter(({ path }) => path[0] === 'passengers');
  return { ...arrival, text: () => [arrival.text(), ...changeLines(fares, run)].join('\n') };
}

export const movingCommands: DebugCommand[] = [
  {
    name: 'next',
    short: 'n',
    help: [['[N]', 'go forwards one event, or N']],
    repeats: true,
    perform: (session, count) => moveTo(session, session.seq + countArgument(count || '1', 'next')),
  },
  {
    name: 'back',
    short: 'b',
    help: [['[N]', 'go back one event, or N']],
    repeats: true,
    perform: (session, count) => moveTo(session, session.seq - countArgument(count || '1', 'back')),
  },
  {
    name: 'goto',
    short: 'g',
    help: [['N | TIME | start | end', 'go to event N, or to the last event by a time such as 07:15']],
    perform: goTo,
  },
  {
    name: 'continue',
    short: 'c',
    help: [['', 'go forwards to a breakpoint']],
    repeats: true,
    perform: (session) => runToBreak(session, 1),
  },
  {
    name: 'reverse',
    short: 'r',
    help: [['', 'go backwards to a breakpoint']],
    repeats: true,
    perform: (session) => runToBreak(session, -1),
  },
];
