import type { EventOf, LoggedEvent } from '@shuttles/core';
import { DAY } from '@shuttles/core/internal';
import {
  effectOf,
  parseTariff,
  receiptOf,
  routesOf,
  tariffReceiptOf,
  type Effect,
  type EventFilter,
  type Receipt,
  type Run,
  type TariffReceipt,
} from '@shuttles/replay';
import { packExcerpt, type PackedExcerpt } from '@shuttles/replay/internal';
import { defer, map, type Observable } from 'rxjs';

// Queries that the index answers at once. One that reads the whole log belongs in scans.ts.

const SUGGESTIONS = 50;
const EVENTS_BEHIND = 500;
const EVENTS_AHEAD = 20;
/** The share of a run's rides that may lie outside its span, at each end. */
const MOST_STRAYS = 0.01;

/** On an event, or between two. */
export type LogPosition = { readonly seq: number } | { readonly time: number };

export interface TimeSpan {
  readonly start: number;
  readonly end: number;
}

/** How much of a run there is. */
export interface RunExtent {
  readonly length: number;
  readonly endTime: number;
  readonly span: TimeSpan;
  readonly shuttles: number;
  readonly passengers: number;
}

/** What the map draws of a passenger. */
export interface TripRoute {
  readonly receipt: Receipt;
  readonly request: EventOf<'RideRequested'>;
  /** The edges of each leg. */
  readonly routes: readonly (readonly number[])[];
  readonly pickupNode: number | undefined;
  readonly meeting: EventOf<'MeetingPointsAgreed'> | undefined;
  /** A recorded ride whose vehicle is not known. */
  readonly ride: EventOf<'RideStarted'> | undefined;
  /** Where shuttles were when they refused. */
  readonly refusalNodes: readonly number[];
}

/** What the page needs to draw a run's map and to word its events. */
const opening = (run: Run): { started: EventOf<'RunStarted'>; mapBytes: Uint8Array } => ({
  started: run.started,
  mapBytes: run.mapBytes(),
});

/** From start to end, but for a few rides far from all the rest: one wrong date would press a month into a pixel. */
export function spanOf(run: Run): TimeSpan {
  const whole = { start: run.started.time, end: run.endTime };
  const requests = whole.end - whole.start > DAY ? run.select({ types: ['RideRequested'] }) : [];
  if (requests.length === 0) return whole;
  const strays = Math.floor(requests.length * MOST_STRAYS);
  const timeAt = (seq: number): number => run.eventAt(seq).time;
  const [first, last] = [timeAt(requests[strays]!), timeAt(requests.at(-1 - strays)!)];
  const [far, near] = [Math.max(DAY, last - first), Math.max(DAY, (last - first) / 10)];
  return {
    start: first - whole.start > far ? timeAt(run.seqAt(first - near) + 1) : whole.start,
    end: whole.end - last > far ? timeAt(run.seqAt(last + near)) : whole.end,
  };
}

const extent = (run: Run): RunExtent => ({
  length: run.length,
  endTime: run.endTime,
  span: spanOf(run),
  shuttles: run.shuttleIds().length,
  passengers: run.passengerIds().length,
});

/** Whoever goes a little back from the event `shown` will go back again, so their excerpt begins some way behind. */
function excerpt(run: Run, position: LogPosition, shown: number): Observable<PackedExcerpt & { seq: number }> {
  const seq = 'seq' in position ? position.seq : Math.max(1, run.seqAt(position.time));
  const from = seq < shown && shown - seq < EVENTS_BEHIND ? Math.max(1, seq - EVENTS_BEHIND) : seq;
  return defer(() => packExcerpt(run, from, seq + EVENTS_AHEAD)).pipe(map((piece) => ({ ...piece, seq })));
}

function effect(run: Run, seq: number): Pick<Effect, 'event' | 'changes'> {
  const { event, changes } = effectOf(run, seq);
  return { event, changes };
}

function idsStartingWith(run: Run, of: 'shuttle' | 'passenger', start: string): string[] {
  const ids = of === 'shuttle' ? run.shuttleIds() : run.passengerIds();
  return ids.filter((id) => id.startsWith(start)).slice(0, SUGGESTIONS);
}

/** Null for an id that the run does not have. */
function receipt(run: Run, passenger: string): Receipt | null {
  const known = run.select({ passenger, types: ['RideRequested', 'RequestRejected'] }).length > 0;
  return known ? receiptOf(run, passenger) : null;
}

/** Null for someone who is not in the run, or could not be placed on the map. */
function tripRoute(run: Run, passenger: string): TripRoute | null {
  const events = run.find({
    passenger,
    types: ['RideRequested', 'PassengerRefused', 'MeetingPointsAgreed', 'PassengerBoarded', 'RideStarted'],
  });
  const request = events.find((event) => event.type === 'RideRequested');
  if (request === undefined) return null;
  const receipt = receiptOf(run, passenger);
  return {
    receipt,
    request,
    routes: routesOf(run, receipt),
    pickupNode: events.find((event) => event.type === 'PassengerBoarded')?.node,
    meeting: events.findLast((event) => event.type === 'MeetingPointsAgreed'),
    ride: events.find((event) => event.type === 'RideStarted'),
    refusalNodes: events.flatMap((event) => (event.type === 'PassengerRefused' ? event.node : [])),
  };
}

export const lookups = {
  opening,
  extent,
  excerpt,
  effect,
  idsStartingWith,
  receipt,
  tripRoute,
  tariffReceipt: (run: Run, tariff: string, passenger: string): TariffReceipt =>
    tariffReceiptOf(run, parseTariff(tariff), passenger),
  select: (run: Run, filter: EventFilter): Uint32Array => run.select(filter),
  eventsAt: (run: Run, seqs: readonly number[]): LoggedEvent[] => seqs.map((seq) => run.eventAt(seq)),
  eventsIn: (run: Run, from: number, to: number): LoggedEvent[] => [...run.eventsIn(from, to)],
};
