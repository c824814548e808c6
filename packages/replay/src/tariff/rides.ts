import { InputError, type EventOf, type LoggedEvent, type PriceList } from '@shuttles/core';
import {
  columnsIn,
  conditionsIn,
  costOf,
  DAY,
  localTime,
  shortened,
  WEEKDAYS,
  type RideFacts,
} from '@shuttles/core/internal';
import type { OperatorFunction } from 'rxjs';
import { ridesOfPerson } from '../audit/receipts.js';
import type { TripStatus } from '../projections/records.js';
import { unknownId, type Run } from '../run/run.js';
import { fold } from '../streams/read-model.js';

/** What pricing needs to know of a run. The map is read only for the names of zones. */
export type PricedRun = Pick<Run, 'file' | 'started' | 'map'>;

type Request = EventOf<'RideRequested' | 'RequestRejected'>;
type Pickup = EventOf<'PassengerBoarded' | 'RideStarted'>;

/** One party's part in a leg of some length or duration. It names nobody else. */
export interface LegShare {
  readonly seq: number;
  readonly metres: number;
  readonly seatsTaken: number;
  readonly costMicros: number;
  readonly shareMicros: number;
}

/** One row of a run, as far as a price depends on it. Only one that was `delivered` can be priced. */
export interface Ride {
  readonly status: TripStatus;
  readonly reason: string | null;
  readonly request: Request;
  readonly pickup: Pickup | null;
  readonly legs: readonly LegShare[];
  /** The event that gave it its status. */
  readonly last: LoggedEvent;
  /** A price that was promised not to be exceeded. */
  readonly quoteMicros: number | null;
  /** The record's own charge or, in a simulation, the fare. */
  readonly chargeMicros: number | null;
  readonly facts: RideFacts;
}

interface OpenRide {
  readonly request: Request;
  readonly legs: LegShare[];
  pickup: Pickup | null;
  last: LoggedEvent;
  quoteMicros: number | null;
  shared: boolean;
  firstOfDay: boolean | null;
}

export const recordColumns = ({ started }: Pick<Run, 'started'>): readonly string[] => started.record?.columns ?? [];

/** Its position among the kept columns, or -1. One operator spells a name in different cases from year to year. */
export function columnPosition(run: Pick<Run, 'started'>, name: string): number {
  const columns = recordColumns(run);
  const loosely = (text: string): string => text.trim().toLowerCase();
  return columns.includes(name) ? columns.indexOf(name) : columns.map(loosely).indexOf(loosely(name));
}

export function unknownColumn(run: PricedRun, name: string, otherwise: string): InputError {
  const columns = recordColumns(run).slice(0, 40).map(shortened);
  const known = columns.length === 0 ? 'Only an imported record has columns.' : `It has ${columns.join(', ')}.`;
  const problem = `the run has no column "${shortened(name)}".`;
  return new InputError({ file: run.file, problem, remedy: `${known} ${otherwise}` });
}

type Lengths = Pick<RideFacts, 'metres' | 'estimated' | 'legs' | 'legsEstimated'>;
type Direct = Pick<RideFacts, 'directMetres' | 'directSeconds' | 'directEstimated'>;

const countsDays = (tariffs: readonly PriceList[]): boolean =>
  tariffs.flatMap(conditionsIn).some(({ firstOfDay }) => firstOfDay !== undefined);

/** Keeps the rides that are under way, and the people who have ridden since yesterday. */
class RideBook {
  private readonly open = new Map<string, OpenRide>();
  private readonly ridersByDay = new Map<string | number, Set<string>>();
  private readonly columns: (readonly [name: string, position: number])[];
  private readonly countsDays: boolean;
  private readonly imported: boolean;
  private zoneNames: Map<string, string> | undefined;

  constructor(
    private readonly run: PricedRun,
    tariffs: readonly PriceList[],
    further: readonly string[] = [],
  ) {
    const columns = [...tariffs.flatMap(columnsIn), ...further];
    this.countsDays = countsDays(tariffs);
    this.columns = columns.map((name) => [name, columnPosition(run, name)] as const).filter(([, at]) => at >= 0);
    this.imported = run.started.source === 'import';
  }

  /** Gives the ride that the event ends, if any. */
  add(event: LoggedEvent): Ride | void {
    switch (event.type) {
      case 'RideRequested':
        return this.begin(event);
      case 'RequestRejected':
        this.begin(event);
        return this.end(event, 'unroutable', event.reason);
      case 'OfferAccepted':
        return this.promise(event);
      case 'PassengerBoarded':
      case 'RideStarted':
        return this.pickUp(event);
      case 'LegCompleted':
        return this.leg(event);
      case 'PassengerAlighted':
      case 'RideEnded':
        return this.end(event, 'delivered', null);
      case 'PassengerGaveUp':
        return this.end(event, 'gave_up', event.reason);
      case 'PassengerCancelled':
        return this.end(event, 'cancelled', event.reason ?? 'cancelled');
      case 'PassengerStranded':
        return this.end(event, 'stranded', event.reason);
    }
  }

  underWay(): Ride[] {
    return [...this.open.values()].map((ride) => this.closed(ride, ride.pickup ? 'riding' : 'waiting', null));
  }

  private begin(request: Request & LoggedEvent): void {
    const ride = { request, legs: [], pickup: null, last: request, quoteMicros: null, shared: false, firstOfDay: null };
    this.open.set(request.passenger, ride);
  }

  private promise({ passenger, promises }: EventOf<'OfferAccepted'>): void {
    const ride = this.open.get(passenger);
    if (ride) ride.quoteMicros = promises.quoteMicros;
  }

  private pickUp(event: Pickup & LoggedEvent): void {
    const ride = this.open.get(event.passenger);
    if (ride === undefined) return;
    ride.pickup = ride.last = event;
    if (!this.countsDays) return;
    const { calendar } = this.run.started;
    const day = calendar ? localTime(calendar, event.time).date : Math.floor(event.time / DAY);
    const riders = this.ridersByDay.get(day) ?? new Set();
    const person = ride.request.person ?? event.passenger;
    ride.firstOfDay = !riders.has(person);
    this.ridersByDay.set(day, riders.add(person));
    // Where the clocks go back at midnight, yesterday can return; the day before cannot.
    for (const earlier of this.ridersByDay.keys()) if (this.ridersByDay.size > 2) this.ridersByDay.delete(earlier);
  }

  private leg({ seq, metres, seconds, costMicros, riders, sharesMicros }: EventOf<'LegCompleted'>): void {
    if (metres === 0 && seconds === 0) return;
    const seatsTaken = riders.reduce((seats, id) => seats + (this.open.get(id)?.request.party ?? 1), 0);
    riders.forEach((id, at) => {
      const ride = this.open.get(id);
      ride?.legs.push({ seq, metres, seatsTaken, costMicros, shareMicros: sharesMicros[at] ?? 0 });
      if (ride && riders.length > 1) ride.shared = true;
    });
  }

  private end(event: LoggedEvent & { passenger: string }, status: TripStatus, reason: string | null): Ride | void {
    const ride = this.open.get(event.passenger);
    if (ride === undefined) return;
    this.open.delete(event.passenger);
    ride.last = event;
    if (event.type === 'RideEnded') {
      const costMicros = costOf(event.rideMetres, this.run.started.settings.tariff);
      const { seq, rideMetres: metres, fareMicros: shareMicros } = event;
      ride.legs.push({ seq, metres, seatsTaken: ride.request.party, costMicros, shareMicros });
    }
    return this.closed(ride, status, reason);
  }

  private closed(ride: OpenRide, status: TripStatus, reason: string | null): Ride {
    const { request, pickup, legs, last, quoteMicros } = ride;
    const settled = last.type === 'PassengerAlighted' || last.type === 'RideEnded' ? last : undefined;
    const charge = this.imported ? (request.record?.chargeMicros ?? settled?.recordedMicros) : settled?.chargedMicros;
    const facts = this.factsOf(ride, settled?.rideMetres);
    return { status, reason, request, pickup, legs, last, quoteMicros, chargeMicros: charge ?? null, facts };
  }

  private factsOf(ride: OpenRide, rideMetres: number | undefined): RideFacts {
    const { request, pickup, last, shared, firstOfDay } = ride;
    const { calendar } = this.run.started;
    const time = pickup?.time ?? request.appears;
    const local = calendar && localTime(calendar, time);
    const seconds = pickup ? Math.round((last.time - time) * 1000) / 1000 : 0;
    const lengths = this.lengthsOf(ride, rideMetres);
    const { directMetres, directSeconds, directEstimated } = this.directOf(ride, lengths, seconds);
    return {
      date: local?.date ?? null,
      weekday: local ? (WEEKDAYS[local.weekday - 1] ?? null) : null,
      clock: Math.round((local?.seconds ?? time % DAY) * 1000) / 1000,
      from: this.zone(request.originZone),
      to: this.zone(request.destinationZone),
      party: request.party,
      seconds,
      metres: lengths.metres,
      estimated: lengths.estimated,
      directSeconds,
      directMetres,
      directEstimated,
      legs: lengths.legs,
      legsEstimated: lengths.legsEstimated,
      shared,
      firstOfDay,
      columns: Object.fromEntries(this.columns.map(([name, at]) => [name, request.record?.cells[at] ?? ''])),
    };
  }

  /** A length in the ride's own record counts for more than that of the legs, which may be worked out from a map. */
  private lengthsOf({ request, legs, last, shared }: OpenRide, rideMetres: number | undefined): Lengths {
    const record = this.imported ? request.record : undefined;
    const recorded = record?.metres ?? null;
    const guessed = this.run.started.distances === 'estimated' || last.type === 'RideEnded';
    const metres = recorded ?? (record?.lengthUnknown ? null : (rideMetres ?? null));
    const estimated = recorded === null && guessed;
    if (shared) {
      return {
        metres,
        estimated,
        legs: legs.map(({ metres, seatsTaken }) => ({ metres, seatsTaken })),
        legsEstimated: guessed,
      };
    }
    return { metres, estimated, legs: metres ? [{ metres, seatsTaken: request.party }] : [], legsEstimated: estimated };
  }

  /** With neither a map nor the record's word, only a ride that nobody shared shows what a lone rider's is. */
  private directOf({ request, pickup, shared }: OpenRide, lengths: Lengths, seconds: number): Direct {
    const record = this.imported ? request.record : undefined;
    const routed = request.type === 'RideRequested' && this.run.started.map.edges > 0 ? request : undefined;
    const known =
      record?.directMetres ?? (routed && pickup?.type === 'PassengerBoarded' ? pickup : routed)?.directMetres;
    return {
      directMetres: known ?? (shared ? null : lengths.metres),
      directSeconds: record?.directSeconds ?? routed?.directSeconds ?? (shared ? null : seconds),
      directEstimated: known === undefined && lengths.estimated,
    };
  }

  private zone(id: string | undefined): RideFacts['from'] {
    if (id === undefined) return null;
    this.zoneNames ??= new Map(this.run.map().zones?.map((zone) => [zone.id, zone.name]));
    return { id, name: this.zoneNames.get(id) ?? id };
  }
}

/** Every row of a run as its trip ends, and at last those still under way, with what these tariffs ask of it. */
export const toRides = (
  run: PricedRun,
  tariffs: readonly PriceList[],
  furtherColumns?: readonly string[],
): OperatorFunction<readonly LoggedEvent[], Ride[]> =>
  fold<RideBook, Ride>({
    initial: () => new RideBook(run, tariffs, furtherColumns),
    evolve: (book, event, emit) => {
      const ride = book.add(event);
      if (ride) emit(ride);
      return book;
    },
    finish: (book, emit) => book.underWay().forEach((ride) => emit(ride)),
  });

/** The same for one passenger, by the index: from their events, their companions' requests and their earlier rides. */
export function rideOf(run: Run, passenger: string, tariff: PriceList): Ride {
  const own = run.find({ passenger });
  const request = own.find((event) => event.type === 'RideRequested' || event.type === 'RequestRejected');
  if (request === undefined) throw unknownId(run, 'passenger', passenger);
  const companions = own.flatMap((event) => (event.type === 'LegCompleted' ? event.riders : []));
  const earlier = countsDays([tariff]) ? ridesOfPerson(run, request.person ?? passenger) : [];
  const others = new Set([...companions, ...earlier]);
  others.delete(passenger);
  const around = [...others].flatMap((id) =>
    run.find({ passenger: id, types: ['RideRequested', 'PassengerBoarded', 'RideStarted'] }),
  );
  const book = new RideBook(run, [tariff]);
  const ended = [...own, ...around].sort((one, other) => one.seq - other.seq).flatMap((event) => book.add(event) ?? []);
  return [...ended, ...book.underWay()].find((ride) => ride.request === request)!;
}
