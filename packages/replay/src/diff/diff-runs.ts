import type { LoggedEvent, Tariff } from '@shuttles/core';
import { lastValueFrom, mergeAll, pipe, type Observable, type OperatorFunction } from 'rxjs';
import { addLogged, Projection } from '../projections/projection.js';
import { chargeCell, type CsvColumns } from '../projections/csv.js';
import type { PassengerRecord } from '../projections/records.js';
import { ratio, sumOf } from '../projections/statistics.js';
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

const compared = ['status', 'shuttle', 'boarded', 'alighted', 'chargedMicros', 'paidMicros'] as const;

export interface TripOutcome extends Readonly<
  Pick<PassengerRecord, 'status' | 'shuttle' | 'boarded' | 'alighted' | 'chargedMicros'>
> {
  /** Null also where a record has no times of request. */
  readonly waitSeconds?: number | null;
  readonly rideSeconds?: number | null;
  readonly rideMetres?: number | null;
  /** The operator's own charge where a record has charges; otherwise the fare. */
  readonly paidMicros?: number | null;
}

/** A side is null where that run has no such passenger. */
export interface TripChange {
  readonly passenger: string;
  readonly before: TripOutcome | null;
  readonly after: TripOutcome | null;
  /** Null unless they were charged in both runs, in one currency. */
  readonly fareChangeMicros: number | null;
  /** The same for `paidMicros`. */
  readonly paidChangeMicros?: number | null;
}

const MEASURES = ['waitSeconds', 'rideSeconds', 'rideMetres', 'paidMicros'] as const;

/** Like for like: the means are of the passengers whom both runs delivered, and null where one run does not know. */
export interface RiderComparison {
  readonly deliveredInBoth: number;
  readonly deliveredOnlyBefore: number;
  readonly deliveredOnlyAfter: number;
  readonly arrivedSooner: number;
  readonly arrivedLater: number;
  readonly means: Readonly<Record<'before' | 'after', Readonly<Record<(typeof MEASURES)[number], number | null>>>>;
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
  readonly riders?: RiderComparison;
}

type OutcomesById = ReadonlyMap<string, TripOutcome>;

const between = (from: number | null = null, to: number | null = null): number | null =>
  from === null || to === null ? null : Math.round((to - from) * 1000) / 1000;

function outcomesOf({ started: { record } }: ComparedRun, projection: Projection): OutcomesById {
  const outcomes = new Map<string, TripOutcome>();
  for (const trip of projection.eachPassenger()) {
    const { status, shuttle, boarded, alighted, chargedMicros, rideMetres } = trip;
    outcomes.set(trip.id, {
      ...{ status, shuttle, boarded, alighted, chargedMicros },
      waitSeconds: record?.requestTimes === false ? null : between(trip.appeared, boarded),
      rideSeconds: between(boarded, alighted),
      rideMetres,
      paidMicros: trip.recordedMicros ?? (record && record.chargeMicros !== null ? null : chargedMicros),
    });
  }
  return outcomes;
}

const tripChanges = (befores: OutcomesById, afters: OutcomesById, oneCurrency: boolean): TripChange[] =>
  [...new Set([...befores.keys(), ...afters.keys()])].flatMap((passenger) => {
    const [before = null, after = null] = [befores.get(passenger), afters.get(passenger)];
    if (compared.every((field) => before?.[field] === after?.[field])) return [];
    const change = (field: 'chargedMicros' | 'paidMicros'): number | null =>
      oneCurrency ? between(before?.[field], after?.[field]) : null;
    return {
      passenger,
      before,
      after,
      fareChangeMicros: change('chargedMicros'),
      paidChangeMicros: change('paidMicros'),
    };
  });

function compareRiders(befores: OutcomesById, afters: OutcomesById): RiderComparison {
  const delivered = (outcomes: OutcomesById): string[] =>
    [...outcomes.keys()].filter((id) => outcomes.get(id)?.status === 'delivered');
  const [inFirst, inSecond] = [delivered(befores), delivered(afters)];
  const inBoth = inFirst.filter((id) => afters.get(id)?.status === 'delivered');
  const delays = inBoth.map((id) => between(befores.get(id)?.alighted, afters.get(id)?.alighted) ?? 0);
  const meansOf = (outcomes: OutcomesById): RiderComparison['means']['before'] => {
    const mean = (measure: (typeof MEASURES)[number]): number | null => {
      const known = inBoth.flatMap((id) => outcomes.get(id)?.[measure] ?? []);
      return ratio(sumOf(known, Number), known.length, 3);
    };
    return Object.fromEntries(MEASURES.map((measure) => [measure, mean(measure)])) as ReturnType<typeof meansOf>;
  };
  return {
    deliveredInBoth: inBoth.length,
    deliveredOnlyBefore: inFirst.length - inBoth.length,
    deliveredOnlyAfter: inSecond.length - inBoth.length,
    arrivedSooner: delays.filter((delay) => delay < 0).length,
    arrivedLater: delays.filter((delay) => delay > 0).length,
    means: { before: meansOf(befores), after: meansOf(afters) },
  };
}

export function tripChangeColumns({ tariffs }: RunDiff): CsvColumns<TripChange> {
  const side = (prefix: string, name: 'before' | 'after'): CsvColumns<TripChange> => ({
    [`${prefix}_status`]: (change) => change[name]?.status,
    [`${prefix}_shuttle`]: (change) => change[name]?.shuttle,
    [`${prefix}_wait_s`]: (change) => change[name]?.waitSeconds,
    [`${prefix}_ride_s`]: (change) => change[name]?.rideSeconds,
    [`${prefix}_ride_m`]: (change) => change[name]?.rideMetres,
    [`${prefix}_paid`]: (change) => chargeCell(change[name]?.paidMicros ?? null, tariffs[name]),
  });
  return {
    id: ({ passenger }) => passenger,
    ...side('a', 'before'),
    ...side('b', 'after'),
    arrival_change_s: ({ before, after }) => between(before?.alighted, after?.alighted),
    paid_change: ({ paidChangeMicros = null }) => chargeCell(paidChangeMicros, tariffs.after),
  };
}

function settingsOf({ started }: ComparedRun, { settings }: Projection): object {
  const { source, distances, map, inputs } = started;
  return { ...settings, source, distances, map, inputs };
}

const UNKNOWN_FLEET = { shuttles: null, vehicleKm: null, loadedKm: null, emptyKm: null };

/** A reason that one run never met was met 0 times. */
function figureChanges(first: Projection, second: Projection): ValueChange[] {
  const [one, other] = [first, second].map((projection) => ({
    ...summaryOf(projection),
    ...{ head: '', events: 0, calendar: null, record: null },
    ...(projection.record && projection.shuttles().length === 0 && UNKNOWN_FLEET),
  }));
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
  const [befores, afters] = [outcomesOf(first, before), outcomesOf(second, after)];
  const oneCurrency = before.settings.tariff.currency === after.settings.tariff.currency;
  return {
    identical: firstDifference === null,
    events: { before: before.events, after: after.events },
    firstDifference,
    firstDecision: decision.end(),
    settings: structuredClone(changesBetween(settingsOf(first, before), settingsOf(second, after))),
    tariffs: { before: before.settings.tariff, after: after.settings.tariff },
    figures: figureChanges(before, after),
    passengers: tripChanges(befores, afters, oneCurrency),
    riders: compareRiders(befores, afters),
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
