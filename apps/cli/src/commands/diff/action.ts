import { formatMoney, type Tariff } from '@shuttles/core';
import { formatSpan, formatTime, grouped, groupedCount } from '@shuttles/core/internal';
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
import { counted, distance, duration, signed, tabulate, tripChangeColumns, words } from '@shuttles/replay/internal';
import { openRunInTerminal } from '../../terminal/open-run.js';
import { print, printJson, printPieces } from '../../terminal/output.js';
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
  const paid = typeof trip.paidMicros === 'number' ? formatMoney(trip.paidMicros, tariff) : 'no charge';
  return `${paid}${trip.shuttle === null ? '' : ` on shuttle ${trip.shuttle}`}, ${times}`;
}

function riders({ riders, tariffs }: RunDiff): string {
  if (!riders?.deliveredInBoth) return '';
  const { means, deliveredOnlyBefore, deliveredOnlyAfter, arrivedSooner, arrivedLater } = riders;
  const row = (
    label: string,
    measure: keyof typeof means.before,
    format: (value: number, tariff: Tariff) => string,
  ): string[] => [
    label,
    ...(['before', 'after'] as const).map((side) => {
      const mean = means[side][measure];
      return mean === null ? 'not known' : format(mean, tariffs[side]);
    }),
  ];
  const rows = [
    ['', 'A', 'B'],
    row('Mean wait', 'waitSeconds', duration),
    row('Mean ride', 'rideSeconds', duration),
    row('Mean length', 'rideMetres', distance),
    row('Mean paid', 'paidMicros', (micros, tariff) => `${formatMoney(Math.round(micros), tariff)} ${tariff.currency}`),
    ['Arrived first in', grouped(arrivedLater), grouped(arrivedSooner)],
  ];
  const apart = `Only A delivered ${grouped(deliveredOnlyBefore)} more, and only B ${grouped(deliveredOnlyAfter)}.`;
  const table = section(
    `The ${groupedCount(riders.deliveredInBoth, 'passenger')} whom both runs delivered`,
    rows,
    'lrr',
  );
  return deliveredOnlyBefore + deliveredOnlyAfter === 0 ? table : `${table}\n  ${apart}`;
}

/** First those whom one run lacks, then the largest changes of fare, then changes of status. */
function weight({ before, after, paidChangeMicros }: TripChange): number {
  if (before === null || after === null) return Number.MAX_SAFE_INTEGER;
  return before.status === after.status ? Math.abs(paidChangeMicros ?? 0) : 0.5;
}

function trips({ passengers, tariffs }: RunDiff, sides: Sides, most: number): string {
  if (passengers.length === 0) return "No passenger's trip or fare changed.";
  const count = (test: (change: TripChange) => boolean): number => passengers.filter(test).length;
  const heading =
    `${counted(passengers.length, 'trip')} changed: ${count(({ paidChangeMicros }) => (paidChangeMicros ?? 0) > 0)} dearer, ` +
    `${count(({ paidChangeMicros }) => (paidChangeMicros ?? 0) < 0)} cheaper, ` +
    `${count(({ before, after }) => before?.status !== after?.status)} with another status`;
  const rows = passengers
    .toSorted((one, other) => weight(other) - weight(one))
    .slice(0, most)
    .map(({ passenger, before, after, paidChangeMicros }) => [
      passenger,
      outcome(before, tariffs.before, sides.before.run),
      outcome(after, tariffs.after, sides.after.run),
      typeof paidChangeMicros !== 'number' ? '' : signed(formatMoney(paidChangeMicros, tariffs.after)),
    ]);
  const more = passengers.length > most ? `\n  and ${passengers.length - most} more, which --all lists` : '';
  return section(heading, [['Passenger', 'A', 'B', 'Fare'], ...rows], 'lllr') + more;
}

/** `most` limits the passengers listed. */
function diffText(difference: RunDiff, sides: Sides, most: number): string {
  const [first, second] = [sides.before.run.started, sides.after.run.started];
  // A record has no settings to set beside a simulation's, and events on two maps name their nodes differently.
  const ofOneKind = (first.source === 'import') === (second.source === 'import');
  const settings = ofOneKind ? difference.settings.map(changeRow) : [];
  return [
    `A is ${sides.before.name}, B is ${sides.after.name}`,
    settings.length > 0 && section('Settings', [['', 'A', 'B'], ...settings], 'lll'),
    ...(ofOneKind && first.map.nodes === second.map.nodes ? partings(difference, sides) : []),
    figures(difference.figures),
    riders(difference),
    trips(difference, sides, most),
  ]
    .filter(Boolean)
    .join('\n\n');
}

export interface DiffFlags {
  readonly all?: boolean;
  readonly csv?: boolean;
  readonly json?: boolean;
}

const PASSENGERS_SHOWN = 10;

export async function diff(folder: string, folder2: string, flags: DiffFlags): Promise<void> {
  const before = { name: folder, run: openRunInTerminal(folder) };
  const after = { name: folder2, run: openRunInTerminal(folder2) };
  const difference = await diffRuns(before.run, after.run);
  if (flags.json) printJson(difference);
  else if (flags.csv) await printPieces(tabulate(tripChangeColumns(difference), difference.passengers));
  else if (difference.identical) print(`The runs are identical: ${counted(difference.events.before, 'event')}.`);
  else print(diffText(difference, { before, after }, flags.all ? Infinity : PASSENGERS_SHOWN));
}
