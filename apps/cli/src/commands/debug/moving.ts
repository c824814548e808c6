import { InputError } from '@shuttles/core';
import { effectOf, nextBreak, type Breakpoint } from '@shuttles/replay';
import { findCondition, parseCondition, type ConditionResult } from '@shuttles/replay/internal';
import { countArgument, timeArgument } from '../../terminal/arguments.js';
import { eventLine, type Report } from '../../terminal/state-report.js';
import { changeLines, valueLines } from './looking.js';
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
  if (/:|\d-/.test(target)) return moveTo(session, session.run.seqAt(timeArgument(session.run, target, 'goto')));
  if (/^\d+$/.test(target)) return moveTo(session, Number(target));
  const remedy = "Give an event's number, a time such as 07:15, `start` or `end`.";
  throw new InputError({ place: 'goto', problem: `"${target}" is not a place in the run.`, remedy });
}

interface BreakpointHit extends Pick<ConditionResult, 'values'> {
  readonly seq: number;
  readonly number: number;
  readonly breakpoint: Breakpoint & { readonly label: string };
}

/** Conditions come last, since each need only be followed as far as the nearest hit so far. */
function nearestHit(
  { run, seq: from, breakpoints }: Session,
  direction: 1 | -1,
): { hit?: BreakpointHit | undefined; unseen: string[] } {
  let hit: BreakpointHit | undefined;
  const unseen: string[] = [];
  for (const [number, breakpoint] of [...breakpoints].sort(
    ([, one], [, other]) => Number('when' in one) - Number('when' in other),
  )) {
    const found: ConditionResult =
      breakpoint.when === undefined
        ? { seq: nextBreak(run, breakpoint, from, direction), values: [], unseen: [] }
        : findCondition(run, parseCondition(breakpoint.when), from, direction, hit?.seq);
    const { seq, values } = found;
    unseen.push(...found.unseen);
    if (seq !== undefined && (hit === undefined || ((seq - hit.seq) * direction || number - hit.number) < 0))
      hit = { seq, number, breakpoint, values };
  }
  return { hit, unseen };
}

function runToBreak(session: Session, direction: 1 | -1): Report {
  const { run } = session;
  const { hit, unseen } = nearestHit(session, direction);
  if (hit === undefined) {
    const doubts = unseen.map((path) => `\n${path} had no value on the way. Is it spelt as \`changes\` spells it?`);
    const note = `No breakpoint was met. This is the ${direction > 0 ? 'last' : 'first'} event.${doubts.join('')}`;
    return moveTo(session, direction > 0 ? run.length : 1, note);
  }
  const note = `Breakpoint ${hit.number}: ${hit.breakpoint.label}`;
  const arrival = moveTo(session, hit.seq, note);
  if (hit.breakpoint.when !== undefined) {
    const { values } = hit;
    return {
      text: () => [arrival.text(), ...valueLines(values, run)].join('\n'),
      json: () => ({ event: run.eventAt(hit.seq), note, values }),
    };
  }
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
