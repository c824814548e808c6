import type { EventType, RunEvent } from '@shuttles/core';

/** An event must meet every condition given. */
export interface EventFilter {
  readonly types?: readonly EventType[] | undefined;
  readonly shuttle?: string | undefined;
  /** Their own events, the legs they ride, the prices they are told, and what their joining or cancelling caused. */
  readonly passenger?: string | undefined;
}

const NOBODY: readonly string[] = [];

/** The passengers whom an event concerns. One may be named twice. */
export function passengersIn(event: RunEvent): readonly string[] {
  switch (event.type) {
    case 'LegRepriced':
      return [...event.causedBy, ...(event.before?.riders ?? NOBODY), ...(event.after?.riders ?? NOBODY)];
    case 'FaresQuoted':
      return [...event.causedBy, ...event.quotes.map((quote) => quote.passenger)];
    case 'LegCompleted':
      return event.riders;
    case 'RunForked':
      return event.without;
    default:
      return 'passenger' in event ? [event.passenger] : NOBODY;
  }
}

const TRIP_ENDS = new Set<EventType>([
  'PassengerAlighted',
  'RideEnded',
  'PassengerGaveUp',
  'PassengerCancelled',
  'PassengerStranded',
  'RequestRejected',
]);

export const endsATrip = (event: RunEvent): boolean => TRIP_ENDS.has(event.type);

export const shuttleIn = (event: RunEvent): string | undefined => ('shuttle' in event ? event.shuttle : undefined);

export const matchesFilter = (event: RunEvent, { types, shuttle, passenger }: EventFilter): boolean =>
  (types === undefined || types.includes(event.type)) &&
  (shuttle === undefined || shuttleIn(event) === shuttle) &&
  (passenger === undefined || passengersIn(event).includes(passenger));
