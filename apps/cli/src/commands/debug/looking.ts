import { InputError } from '@shuttles/core';
import { effectOf, historyOf, type Change, type Run, type ValuePath } from '@shuttles/replay';
import { describeValue, formatPath, parsePath, valueAt, type ConditionResult } from '@shuttles/replay/internal';
import { countArgument, idArgument } from '../../terminal/arguments.js';
import { eventLine, stateReport, type Report } from '../../terminal/state-report.js';
import { firstWord, type DebugCommand, type Session } from './session.js';

const INDENT = ' '.repeat(9);
const LONGEST_VALUE = 100;

function brief(path: ValuePath, value: unknown, run: Run): string {
  const text = describeValue(path, value, run);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

const beforeAndAfter = ({ path, before, after }: Change, run: Run): string =>
  `${brief(path, before, run)} → ${brief(path, after, run)}`;

export const changeLines = (changes: readonly Change[], run: Run): string[] =>
  changes.map((change) => `${INDENT}${formatPath(change.path)}: ${beforeAndAfter(change, run)}`);

export const valueLines = (values: ConditionResult['values'], run: Run): string[] =>
  values.map(({ path, value }) => `${INDENT}${formatPath(path)}: ${brief(path, value, run)}`);

function pathArgument(text: string, place: string): ValuePath {
  const path = parsePath(text);
  if (path !== undefined) return path;
  const remedy = 'Write it as `changes` does: passengers.17.fareMicros, or passengers."A.1".status.';
  throw new InputError({ place, problem: `"${text}" is not the path of a value.`, remedy });
}

function state({ run, seq }: Session, argument: string): Report {
  const [kind, id] = firstWord(argument);
  if (kind === '') return stateReport(run, { seq });
  if (kind === 'shuttle' || kind === 'passenger')
    return stateReport(run, { seq }, { [kind]: idArgument(run, kind, id) });
  const remedy = 'Type `state`, `state shuttle ID` or `state passenger ID`.';
  throw new InputError({ place: 'state', problem: `"${kind}" is not a part of the state.`, remedy });
}

function changes({ run, seq }: Session): Report {
  const effect = effectOf(run, seq);
  const lines = effect.changes.length > 0 ? changeLines(effect.changes, run) : [`${INDENT}It changed no value.`];
  return {
    text: () => [eventLine(effect.event, run), ...lines].join('\n'),
    json: () => ({ event: effect.event, changes: effect.changes }),
  };
}

const listingMaps = (_: string, value: unknown): unknown => (value instanceof Map ? Object.fromEntries(value) : value);

function print({ run, seq }: Session, argument: string): Report {
  const path = pathArgument(argument, 'print');
  const value = valueAt(run.stateAt(seq), path);
  const laidOut = (): string => JSON.stringify(value, listingMaps, 2);
  return {
    text: () => (typeof value === 'object' ? laidOut() : describeValue(path, value, run)),
    json: () => ({ path, value: listingMaps('', value) }),
  };
}

function why({ run, seq }: Session, argument: string): Report {
  const path = pathArgument(argument, 'why');
  const revisions = historyOf(run, path);
  const current = revisions.findLast(({ event }) => event.seq <= seq);
  const lines = (): string[] =>
    revisions.flatMap((revision) => [
      eventLine(revision.event, run),
      `${INDENT}${beforeAndAfter({ ...revision, path }, run)}${revision === current ? '   <- now' : ''}`,
    ]);
  return {
    text: () => lines().join('\n') || `No event changes ${formatPath(path)}. Is it spelt as \`changes\` spells it?`,
    json: () => ({ path, revisions }),
  };
}

function list({ run, seq }: Session, argument: string): Report {
  const reach = countArgument(argument || '5', 'list');
  const events = [...run.eventsIn(seq - reach, seq + reach)];
  return {
    text: () => events.map((event) => eventLine(event, run).replace(/^ ?/, event.seq === seq ? '>' : ' ')).join('\n'),
    json: () => ({ events }),
  };
}

function recorded({ run, seq }: Session): Report {
  const event = run.eventAt(seq);
  return { text: () => JSON.stringify(event, null, 2), json: () => ({ event }) };
}

async function explain({ run, seq, policyFile }: Session, argument: string): Promise<Report> {
  const [word, rest] = firstWord(argument);
  const target = argument === '' ? { seq } : { passenger: word === 'passenger' && rest !== '' ? rest : argument };
  return (await import('../explain/action.js')).explanationReport(run, target, policyFile);
}

export const lookingCommands: DebugCommand[] = [
  { name: 'list', short: 'l', help: [['[N]', 'the 5 events on each side of this one, or N']], perform: list },
  { name: 'event', short: 'e', help: [['', 'this event as recorded']], perform: recorded },
  { name: 'changes', short: 'd', help: [['', 'what this event changed, before and after']], perform: changes },
  {
    name: 'state',
    short: 's',
    help: [['[shuttle ID | passenger ID]', 'the state after this event']],
    perform: state,
  },
  { name: 'print', short: 'p', help: [['PATH', 'one value, such as shuttles.3.stops']], perform: print },
  {
    name: 'why',
    short: 'w',
    help: [['PATH', 'which events change a value, such as passengers.17.fareMicros']],
    perform: why,
  },
  {
    name: 'explain',
    short: 'x',
    help: [['[passenger ID]', "decide this step again, or a passenger's, with every shuttle's answer"]],
    perform: explain,
  },
];
