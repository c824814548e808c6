import type { Micros, PassengerId, RunEvent, Seconds, ShuttleId } from '@shuttles/core';

/** What another program is told of a ride, in an answer and whenever it changes. */
export interface Ride {
  readonly id: PassengerId;
  /** Of the event that last changed it. A follower keeps the update with the highest. */
  readonly seq: number;
  readonly time: Seconds;
  readonly status: 'waiting' | 'booked' | 'riding' | 'delivered' | 'gave_up' | 'cancelled' | 'unroutable';
  readonly shuttle: ShuttleId | null;
  /** As the shuttle expected when it was booked. */
  readonly pickupAt: Seconds | null;
  readonly soloMicros: Micros | null;
  /** The price as last told. */
  readonly fareMicros: Micros | null;
  /** After any credit and rounding. */
  readonly chargedMicros: Micros | null;
  readonly currency: string;
  /** The last refusal, while no shuttle has taken them. */
  readonly reason: string | null;
}

type RideChange = readonly [PassengerId, Partial<Ride>];

function changesIn(event: RunEvent): RideChange[] {
  if (event.type === 'FaresQuoted') return event.quotes.map(({ passenger, fareMicros }) => [passenger, { fareMicros }]);
  const change = changeTo(event);
  return change && 'passenger' in event ? [[event.passenger, change]] : [];
}

function changeTo(event: RunEvent): Partial<Ride> | null {
  switch (event.type) {
    case 'RideRequested':
      return { soloMicros: event.soloMicros };
    case 'RequestRejected':
      return { status: 'unroutable', reason: event.reason };
    case 'PassengerRefused':
      return { reason: event.reason };
    case 'HailUnanswered':
      return { reason: event.refusals[0]?.reason ?? 'out_of_range' };
    case 'OfferAccepted':
      return { status: 'booked', shuttle: event.shuttle, pickupAt: event.pickupAt, reason: null };
    case 'PassengerBoarded':
      return { status: 'riding', shuttle: event.shuttle, reason: null };
    case 'PassengerAlighted':
      return { status: 'delivered', fareMicros: event.fareMicros, chargedMicros: event.chargedMicros };
    case 'PassengerGaveUp':
      return { status: 'gave_up', reason: event.reason };
    case 'PassengerCancelled':
      return { status: 'cancelled', shuttle: null, pickupAt: null, fareMicros: null };
    default:
      return null;
  }
}

/** The latest of every ride in a run, ended ones too. */
export class Rides {
  private readonly rides = new Map<string, Ride>();
  private changed = new Set<PassengerId>();

  constructor(private readonly currency: string) {}

  get(id: string): Ride | undefined {
    return this.rides.get(id);
  }

  apply(event: RunEvent): void {
    const { seq, time } = event;
    for (const [id, change] of changesIn(event)) {
      this.rides.set(id, { ...(this.rides.get(id) ?? this.newRide(id, event)), ...change, seq, time });
      this.changed.add(id);
    }
  }

  /** Those that have changed since the last call. */
  takeChanged(): Ride[] {
    const rides = [...this.changed].flatMap((id) => this.rides.get(id) ?? []);
    this.changed = new Set();
    return rides;
  }

  private newRide(id: PassengerId, { seq, time }: RunEvent): Ride {
    const unknown = { shuttle: null, pickupAt: null, soloMicros: null, fareMicros: null, chargedMicros: null };
    return { id, seq, time, status: 'waiting', ...unknown, currency: this.currency, reason: null };
  }
}
