import { formatMoney, type Tariff } from '@shuttles/core';
import { formatSpan, formatTime } from '@shuttles/core/internal';
import {
  describeEvent,
  diffRuns,
  type Divergence,
  type Run,
  type RunDiff,
  type TripChange,
  type TripOutcome,
  type ValueChange,
} from '@shuttles/replay';
import { counted, signed, words } from '@shuttles/replay/internal';
import { openRunInTerminal } from '../../terminal/open-run.js';
import { print, printJson } from '../../terminal/output.js';
import { section } from '../../terminal/table.js';

type Sides = Readonly<Record<'before' | 'after', { readonly name: string; readonly run: Run }>>;

const LONGEST_VALUE = 40;

function shown(value: unknown): string {
  if (typeof value === 'number') return String(Math.round(value * 1000) / 1000);
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE - 1)}…` : text;
}

const changeRow = ({ name, before, after }: ValueChange): string[] => [name, shown(before), shown(after)];

function parting(heading: string, divergence: Divergence, sides: Sides): string {
  const rows = (['before', 'after'] as const).map((side) => {
    const [event, label] = [divergence[side], side === 'before' ? 'A' : 'B'];
    if (event === null) return [label, '', '', 'The log ends before this.'];
    const { run } = sides[side];
    return [label, `#${event.seq}`, formatTime(event.time, run.started.calendar), describeEvent(event, run)];
  });
  const fields = divergence.changes.map(({ name }) => name).join(', ');
  return section(`${heading}${fields === '' ? '' : ` (in ${fields})`}`, rows, 'lrll');
}

function partings({ firstDifference, firstDecision }: RunDiff, sides: Sides): string[] {
  if (firstDifference === null) return [];
  const first = parting('First differing event', firstDifference, sides);
  if (firstDecision === null) return [first, 'Every decision is the same in both runs.'];
  const isFirst = firstDecision.before === firstDifference.before && firstDecision.after === firstDifference.after;
  return isFirst ? [first] : [first, parting('First differing decision', firstDecision, sides)];
}

function figures(changes: readonly ValueChange[]): string {
  const rows = changes.map((change) => {
    const { before, after } = change;
    const delta = typeof before === 'number' && typeof after === 'number' ? signed(shown(after - before)) : '';
    return [...changeRow(change), delta];
  });
  return rows.length === 0 ? '' : section('Figures', [['', 'A', 'B', 'Change'], ...rows], 'lrrr');
}

function outcome(trip: TripOutcome | null, tariff: Tariff, { started }: Run): string {
  if (trip === null) return 'not in the run';
  if (trip.chargedMicros === null) return words(trip.status);
  const times = formatSpan(trip.boarded ?? 0, trip.alighted ?? 0, started.calendar);
  return `${formatMoney(trip.chargedMicros, tariff)} on shuttle ${trip.shuttle}, ${times}`;
}

/** First those whom one run lacks, then the largest changes of fare, then changes of status. */
function weight({ before, after, fareChangeMicros }: TripChange): number {
  if (before === null || after === null) return Number.MAX_SAFE_INTEGER;
  return before.status === after.status ? Math.abs(fareChangeMicros ?? 0) : 0.5;
}

function trips({ passengers, tariffs }: RunDiff, sides: Sides, most: number): string {
  if (passengers.length === 0) return "No passenger's trip or fare changed.";
  const count = (test: (change: TripChange) => boolean): number => passengers.filter(test).length;
  const heading =
    `${counted(passengers.length, 'trip')} changed: ${count(({ fareChangeMicros }) => (fareChangeMicros ?? 0) > 0)} dearer, ` +
    `${count(({ fareChangeMicros }) => (fareChangeMicros ?? 0) < 0)} cheaper, ` +
    `${count(({ before, after }) => before?.status !== after?.status)} with another status`;
  const rows = passengers
    .toSorted((one, other) => weight(other) - weight(one))
    .slice(0, most)
    .map(({ passenger, before, after, fareChangeMicros }) => [
      passenger,
      outcome(before, tariffs.before, sides.before.run),
      outcome(after, tariffs.after, sides.after.run),
      fareChangeMicros === null ? '' : signed(formatMoney(fareChangeMicros, tariffs.after)),
    ]);
  const more = passengers.length > most ? `\n  and ${passengers.length - most} more, which --all lists` : '';
  return section(heading, [['Passenger', 'A', 'B', 'Fare'], ...rows], 'lllr') + more;
}

/** `most` limits the passengers listed. */
function diffText(difference: RunDiff, sides: Sides, most: number): string {
  const settings = difference.settings.map(changeRow);
  return [
    `A is ${sides.before.name}, B is ${sides.after.name}`,
    settings.length > 0 && section('Settings', [['', 'A', 'B'], ...settings], 'lll'),
    ...partings(difference, sides),
    figures(difference.figures),
    trips(difference, sides, most),
  ]
    .filter(Boolean)
    .join('\n\n');
}

export interface DiffFlags {
  readonly all?: boolean;
  readonly json?: boolean;
}

const PASSENGERS_SHOWN = 10;

export async function diff(folder: string, folder2: string, flags: DiffFlags): Promise<void> {
  const before = { name: folder, run: openRunInTerminal(folder) };
  const after = { name: folder2, run: openRunInTerminal(folder2) };
  const difference = await diffRuns(before.run, after.run);
  if (flags.json) printJson(difference);
  else if (difference.identical) print(`The runs are identical: ${counted(difference.events.before, 'event')}.`);
  else print(diffText(difference, { before, after }, flags.all ? Infinity : PASSENGERS_SHOWN));
}
