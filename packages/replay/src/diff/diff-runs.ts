import type { Tariff } from '@shuttles/core';
import type { Projection } from '../projections/projection.js';
import type { PassengerRecord } from '../projections/records.js';
import { summaryOf } from '../projections/summary.js';
import type { Run } from '../run/run.js';
import {
  changesBetween,
  Cursor,
  decisions,
  everyEvent,
  nextDivergence,
  type Divergence,
  type ValueChange,
} from './divergence.js';

const compared = ['status', 'shuttle', 'boarded', 'alighted', 'chargedMicros'] as const;

export type TripOutcome = Readonly<Pick<PassengerRecord, (typeof compared)[number]>>;

/** A side is null where that run has no such passenger. */
export interface TripChange {
  readonly passenger: string;
  readonly before: TripOutcome | null;
  readonly after: TripOutcome | null;
  /** Null unless they were charged in both runs. */
  readonly fareChangeMicros: number | null;
}

/** `before` is the first run and `after` the second. */
export interface RunDiff {
  readonly identical: boolean;
  readonly events: { readonly before: number; readonly after: number };
  readonly firstDifference: Divergence | null;
  /** The same, but passing over settings, forks, renumbering and the figures behind a choice. */
  readonly firstDecision: Divergence | null;
  /** As in force at the end of each run. */
  readonly settings: readonly ValueChange[];
  readonly tariffs: { readonly before: Tariff; readonly after: Tariff };
  readonly figures: readonly ValueChange[];
  readonly passengers: readonly TripChange[];
}

const outcomeOf = ({ status, shuttle, boarded, alighted, chargedMicros }: PassengerRecord): TripOutcome => ({
  status,
  shuttle,
  boarded,
  alighted,
  chargedMicros,
});

function tripChanges(first: Projection, second: Projection): TripChange[] {
  const outcomes = (projection: Projection): Map<string, TripOutcome> =>
    new Map(projection.passengers().map((trip) => [trip.id, outcomeOf(trip)]));
  const [befores, afters] = [outcomes(first), outcomes(second)];
  return [...new Set([...befores.keys(), ...afters.keys()])].flatMap((passenger) => {
    const [before = null, after = null] = [befores.get(passenger), afters.get(passenger)];
    if (compared.every((field) => before?.[field] === after?.[field])) return [];
    const [was = null, is = null] = [before?.chargedMicros, after?.chargedMicros];
    return { passenger, before, after, fareChangeMicros: was === null || is === null ? null : is - was };
  });
}

function settingsOf({ started }: Run, { settings }: Projection): object {
  const { source, distances, map, inputs } = started;
  return { ...settings, source, distances, map, inputs };
}

/** A reason that one run never met was met 0 times. */
function figureChanges(first: Projection, second: Projection): ValueChange[] {
  const [one, other] = [first, second].map((projection) => ({ ...summaryOf(projection), head: '', events: 0 }));
  return changesBetween(one, other).map(({ name, before, after }) =>
    name.includes('.') ? { name, before: before ?? 0, after: after ?? 0 } : { name, before, after },
  );
}

/** Reads both runs once, side by side. */
export async function diffRuns(first: Run, second: Run): Promise<RunDiff> {
  const cursors = [new Cursor(first), new Cursor(second)] as const;
  const firstDifference = await nextDivergence(...cursors, everyEvent);
  const firstDecision = await nextDivergence(...cursors, decisions);
  const before = await cursors[0].readToEnd();
  const after = await cursors[1].readToEnd();
  return {
    identical: firstDifference === null,
    events: { before: before.events, after: after.events },
    firstDifference,
    firstDecision,
    settings: changesBetween(settingsOf(first, before), settingsOf(second, after)),
    tariffs: { before: before.settings.tariff, after: after.settings.tariff },
    figures: figureChanges(before, after),
    passengers: tripChanges(before, after),
  };
}
