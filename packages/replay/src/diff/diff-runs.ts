import type { LoggedEvent, Tariff } from '@shuttles/core';
import { lastValueFrom, mergeAll, pipe, type Observable, type OperatorFunction } from 'rxjs';
import { addLogged, Projection } from '../projections/projection.js';
import type { PassengerRecord } from '../projections/records.js';
import { summaryOf } from '../projections/summary.js';
import type { Run } from '../run/run.js';
import { fold, streamOf, type BackPressure } from '../streams/read-model.js';
import {
  changesBetween,
  decisions,
  DivergenceSearch,
  everyEvent,
  type Divergence,
  type ValueChange,
} from './divergence.js';

type ComparedRun = Pick<Run, 'file' | 'started'>;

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
    new Map(Array.from(projection.eachPassenger(), (trip) => [trip.id, outcomeOf(trip)]));
  const [befores, afters] = [outcomes(first), outcomes(second)];
  return [...new Set([...befores.keys(), ...afters.keys()])].flatMap((passenger) => {
    const [before = null, after = null] = [befores.get(passenger), afters.get(passenger)];
    if (compared.every((field) => before?.[field] === after?.[field])) return [];
    const [was = null, is = null] = [before?.chargedMicros, after?.chargedMicros];
    return { passenger, before, after, fareChangeMicros: was === null || is === null ? null : is - was };
  });
}

function settingsOf({ started }: ComparedRun, { settings }: Projection): object {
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

/** The events of one number in two runs. A side is null where its log has ended. */
export type EventPair = readonly [before: LoggedEvent | null, after: LoggedEvent | null];

async function* sideBySide(runs: readonly [Run, Run], signal: AbortSignal): AsyncGenerator<EventPair[]> {
  const sides = runs.map((run) => ({
    batches: run.batches({ signal })[Symbol.asyncIterator](),
    held: [] as LoggedEvent[],
  }));
  try {
    for (;;) {
      for (const side of sides) if (side.held.length === 0) side.held = (await side.batches.next()).value ?? [];
      const count = Math.min(...sides.map(({ held }) => held.length || Infinity));
      if (count === Infinity) return;
      const [befores, afters] = sides.map(({ held }) => held.splice(0, count));
      yield Array.from({ length: count }, (_, at) => [befores?.[at] ?? null, afters?.[at] ?? null]);
    }
  } finally {
    for (const { batches } of sides) await batches.return?.();
  }
}

/** Two runs' events side by side, in batches. */
export const streamPairs = (first: Run, second: Run, options?: BackPressure): Observable<EventPair[]> =>
  streamOf((signal) => sideBySide([first, second], signal), options);

interface DiffState {
  readonly before: Projection;
  readonly after: Projection;
  readonly difference: DivergenceSearch;
  readonly decision: DivergenceSearch;
}

function diffOf(first: ComparedRun, second: ComparedRun, { before, after, difference, decision }: DiffState): RunDiff {
  const firstDifference = difference.end();
  return {
    identical: firstDifference === null,
    events: { before: before.events, after: after.events },
    firstDifference,
    firstDecision: decision.end(),
    settings: structuredClone(changesBetween(settingsOf(first, before), settingsOf(second, after))),
    tariffs: { before: before.settings.tariff, after: after.settings.tariff },
    figures: figureChanges(before, after),
    passengers: tripChanges(before, after),
  };
}

/** How two runs differ, when both have ended. */
export const toDiff = (first: ComparedRun, second: ComparedRun): OperatorFunction<readonly EventPair[], RunDiff> =>
  pipe(
    fold<DiffState, RunDiff, EventPair>({
      initial: () => ({
        before: new Projection(),
        after: new Projection(),
        difference: new DivergenceSearch(everyEvent),
        decision: new DivergenceSearch(decisions),
      }),
      evolve: (state, [before, after]) => {
        if (before !== null) addLogged(state.before, before, first.file);
        if (after !== null) addLogged(state.after, after, second.file);
        state.difference.add(before, after);
        // Until the runs part, their decisions are the same.
        if (state.difference.found !== null) state.decision.add(before, after);
        return state;
      },
      finish: (state, emit) => emit(diffOf(first, second, state)),
    }),
    mergeAll(),
  );

/** Reads both runs once, side by side. */
export function diffRuns(first: Run, second: Run): Promise<RunDiff> {
  return lastValueFrom(streamPairs(first, second).pipe(toDiff(first, second)));
}
