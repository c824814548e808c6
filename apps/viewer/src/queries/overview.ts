import type { LoggedEvent } from '@shuttles/core';
import { toMinorUnit } from '@shuttles/core/internal';
import {
  ledgerOf,
  Projection,
  streamBatches,
  summaryOf,
  toFigures,
  type Flag,
  type Ledger,
  type PassengerRecord,
  type Run,
  type RunningFigures,
  type Summary,
} from '@shuttles/replay';
import { addLogged, examplePassenger, flagsOf } from '@shuttles/replay/internal';
import {
  combineLatest,
  connect,
  filter,
  map,
  mergeAll,
  pipe,
  scan,
  startWith,
  type Observable,
  type OperatorFunction,
} from 'rxjs';
import { spanOf } from './lookups.js';
import { remembered, sampled } from './sharing.js';

// One pass over the log gives the timeline's curves, the figures and the list of passengers.
// The passengers stay where the run is, and the page gets those that it shows.

const SAMPLES = 300;
/** A month needs more, to show each day's rush hours. */
const MOST_SAMPLES = 1000;
const SECONDS_BETWEEN_LONG_SAMPLES = 1800;
const SECONDS_BETWEEN_FOLLOWED_SAMPLES = 30;
const FOLLOWING_MILLISECONDS = 1000;
const NAMED_FOR_A_FLAG = 3;
const RIDES_AROUND = 10;

export interface Overview {
  readonly summary: Summary;
  readonly ledger: Omit<Ledger, 'entries'>;
  /** The first few passengers with each flag. */
  readonly flagged: Readonly<Partial<Record<Flag, readonly string[]>>>;
  /** Whether anyone rides more than once. */
  readonly repeatRiders: boolean;
  readonly example: string | undefined;
  readonly longestWait: { readonly passenger: string; readonly seconds: number } | undefined;
  /** One number for each ride delivered. */
  readonly waitMinutes: Float64Array;
  readonly percentOfSolo: Float64Array;
  /** The same, in an imported table. */
  readonly rideMinutes: Float64Array;
  readonly charges: Float64Array;
}

export interface OverviewProgress {
  /** The share of the log that has been read. */
  readonly progress: number;
  readonly activity: readonly RunningFigures[];
  /** At the end or, while following, every second. */
  readonly overview?: Overview;
}

export interface ListedPassenger extends Readonly<PassengerRecord> {
  readonly flags: readonly Flag[];
  readonly waitSeconds: number | null;
}

const passengerTests = {
  all: () => true,
  shared: ({ sharedLegs }) => sharedLegs > 0,
  flagged: ({ flags }) => flags.length > 0,
  above_quote: ({ flags }) => flags.includes('above_quote'),
  above_solo: ({ flags }) => flags.includes('above_solo'),
  late: ({ flags }) => flags.includes('late'),
  longest_wait: ({ waitSeconds }) => waitSeconds !== null,
  left_behind: ({ status }) => status === 'gave_up' || status === 'stranded',
  cancelled: ({ status }) => status === 'cancelled',
  unroutable: ({ status }) => status === 'unroutable',
} satisfies Record<string, (passenger: ListedPassenger) => boolean>;

export type PassengerGroup = keyof typeof passengerTests;
export const passengerGroups = Object.keys(passengerTests) as PassengerGroup[];

export interface PassengerSearch {
  readonly group: PassengerGroup;
  /** A part of the id, or of the person's. */
  readonly text: string;
}

/** Some rows of a list that has `matches` in all. */
export interface PassengerPage {
  readonly matches: number;
  readonly rows: readonly ListedPassenger[];
}

function toActivity(run: Run, follow: boolean): OperatorFunction<readonly LoggedEvent[], RunningFigures[]> {
  const { start, end } = spanOf(run);
  const samples = Math.min(MOST_SAMPLES, Math.max(SAMPLES, (end - start) / SECONDS_BETWEEN_LONG_SAMPLES));
  const every = Math.max(follow ? SECONDS_BETWEEN_FOLLOWED_SAMPLES : 1, (end - start) / samples);
  return pipe(
    toFigures(run, { every }),
    mergeAll(),
    scan((taken: RunningFigures[], sample) => {
      const last = taken.at(-1);
      // A quiet spell has no samples, and must be drawn level.
      const level = last && sample.time - last.time > 1.5 * every ? [{ ...last, time: sample.time - every }] : [];
      return [...taken, ...level, sample];
    }, []),
    startWith([]),
  );
}

const readThrough = remembered((run, follow: boolean) =>
  streamBatches(run, { follow }).pipe(
    connect((batches) => {
      const projection = new Projection();
      const growing = batches.pipe(
        map((events) => events.reduce((sum, event) => addLogged(sum, event, run.file), projection)),
      );
      return combineLatest({ activity: batches.pipe(toActivity(run, follow)), projection: growing });
    }),
    sampled(follow ? FOLLOWING_MILLISECONDS : undefined),
    map((read) => ({ ...read, whole: follow || read.projection.events >= run.length })),
  ),
);

function* listed(projection: Projection): Generator<ListedPassenger> {
  const knowsWaits = projection.record?.requestTimes ?? true;
  for (const trip of projection.eachPassenger()) {
    const waitSeconds = trip.boarded === null || !knowsWaits ? null : trip.boarded - trip.appeared;
    yield { ...trip, flags: flagsOf(trip, projection.settings.tariff), waitSeconds };
  }
}

function overviewOf(projection: Projection): Overview {
  const summary = summaryOf(projection);
  const ledger = { ...ledgerOf(projection), entries: undefined };
  const flagged: Partial<Record<Flag, string[]>> = {};
  const [waits, shares, minutes, charges]: [number[], number[], number[], number[]] = [[], [], [], []];
  let repeatRiders = false;
  let longestWait: Overview['longestWait'];
  for (const trip of listed(projection)) {
    const { id, status, flags, waitSeconds, chargedMicros, soloMicros, recordedMicros } = trip;
    for (const flag of flags) if ((flagged[flag] ??= []).length < NAMED_FOR_A_FLAG) flagged[flag].push(id);
    repeatRiders ||= trip.person !== undefined;
    if (status !== 'delivered') continue;
    if (projection.record) minutes.push(((trip.alighted ?? 0) - (trip.boarded ?? 0)) / 60);
    if (projection.record && recordedMicros !== null) charges.push(recordedMicros / 1e6);
    const solo = trip.shuttle === null ? 0 : toMinorUnit(soloMicros ?? 0, summary);
    if (solo > 0) shares.push((100 * (chargedMicros ?? 0)) / solo);
    if (waitSeconds === null) continue;
    if (waitSeconds > (longestWait?.seconds ?? 0)) longestWait = { passenger: id, seconds: waitSeconds };
    waits.push(waitSeconds / 60);
  }
  return {
    summary,
    ledger,
    flagged,
    repeatRiders,
    example: examplePassenger(projection),
    longestWait,
    waitMinutes: Float64Array.from(waits),
    percentOfSolo: Float64Array.from(shares),
    rideMinutes: Float64Array.from(minutes),
    charges: Float64Array.from(charges),
  };
}

export const overview = remembered((run, follow: boolean): Observable<OverviewProgress> =>
  readThrough(run, follow).pipe(
    map(({ activity, projection, whole }) => ({
      progress: projection.events / run.length,
      activity,
      ...(whole && { overview: overviewOf(projection) }),
    })),
  ),
);

/** An exact match of the id comes first. */
function matching(projection: Projection, { group, text }: PassengerSearch): ListedPassenger[] {
  const wanted = text.trim().toLowerCase();
  const found: ListedPassenger[] = [];
  for (const one of listed(projection)) {
    const named = one.id.toLowerCase().includes(wanted) || one.person?.toLowerCase().includes(wanted);
    if (named && passengerTests[group](one)) found.push(one);
  }
  const exact = ({ id }: ListedPassenger): number => Number(id.length === wanted.length);
  const wait = ({ waitSeconds }: ListedPassenger): number => (group === 'longest_wait' ? (waitSeconds ?? 0) : 0);
  return found.sort((one, other) => exact(other) - exact(one) || wait(other) - wait(one));
}

const passengerList = remembered((run, follow: boolean, search: PassengerSearch) =>
  readThrough(run, follow).pipe(
    filter(({ whole }) => whole),
    map(({ projection }) => matching(projection, search)),
  ),
);

export const passengers = (
  run: Run,
  follow: boolean,
  search: PassengerSearch,
  from: number,
  to: number,
): Observable<PassengerPage> =>
  passengerList(run, follow, search).pipe(map((list) => ({ matches: list.length, rows: list.slice(from, to) })));

/** The rides of whoever took this one, in order of time: those around it. */
export const ridesBeside = (run: Run, follow: boolean, passenger: string): Observable<PassengerPage> =>
  readThrough(run, follow).pipe(
    filter(({ whole }) => whole),
    map(({ projection }) => {
      const [asked] = run.find({ passenger, types: ['RideRequested', 'RequestRejected'] });
      const person = (asked && 'person' in asked ? asked.person : undefined) ?? passenger;
      const rides: ListedPassenger[] = [];
      for (const one of listed(projection)) if ((one.person ?? one.id) === person) rides.push(one);
      const at = rides.sort((one, other) => one.appeared - other.appeared).findIndex(({ id }) => id === passenger);
      return { matches: rides.length, rows: rides.slice(Math.max(0, at - RIDES_AROUND), at + RIDES_AROUND + 1) };
    }),
  );
