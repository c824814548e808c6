import {
  defaultSettings,
  ImpossibleEvent,
  type EventOf,
  type LoggedEvent,
  type RunEvent,
  type Settings,
} from '@shuttles/core';
import { damagedLog } from '@shuttles/log/internal';
import { lastValueFrom, mergeAll, pipe, type OperatorFunction } from 'rxjs';
import type { Run } from '../run/run.js';
import { streamBatches } from '../streams/events.js';
import { fold } from '../streams/read-model.js';
import { PassengerTable } from './passenger-table.js';
import {
  lengthSource,
  newPassengerRecord,
  newShuttleRecord,
  type PassengerRecord,
  type ShuttleRecord,
  type TripStatus,
} from './records.js';
import { ServiceHours } from './service-hours.js';

/** Folds events into one record for each passenger and each shuttle. It may be read at any point. */
export class Projection {
  source: EventOf<'RunStarted'>['source'] = 'simulation';
  distances: EventOf<'RunStarted'>['distances'] = 'routed';
  settings: Settings = defaultSettings;
  calendar?: EventOf<'RunStarted'>['calendar'];
  /** What an imported table holds as a whole. */
  record: EventOf<'RunStarted'>['record'];
  events = 0;
  startTime = 0;
  endTime = 0;
  finished = false;
  /** The hash of the last event. Events fresh from a simulation have none, so whoever writes the log sets it. */
  head = '';
  /** How often a shuttle said no, by reason. */
  readonly refusals = new Map<string, number>();
  /** Whether people may walk to and from their rides. */
  hasWalks = false;
  private hasRoads = true;
  private readonly hours = new ServiceHours();
  private readonly passengerRecords = new PassengerTable();
  private readonly shuttleRecords = new Map<string, ShuttleRecord>();

  /** In the order of the input's rows. */
  passengers(): Readonly<PassengerRecord>[] {
    return [...this.eachPassenger()];
  }

  /** The same one at a time, for a run too large to list. */
  eachPassenger(): Iterable<Readonly<PassengerRecord>> {
    return this.passengerRecords.inRowOrder();
  }

  shuttles(): Readonly<ShuttleRecord>[] {
    return Array.from(this.shuttleRecords.values(), (record) => ({ ...record }));
  }

  /** The hours in service of all the shuttles. */
  vehicleHours(): number {
    return this.hours.total(this.endTime, this.finished);
  }

  /** Throws ImpossibleEvent for an event about a passenger or shuttle that the run does not have. */
  add(event: RunEvent & { readonly hash?: string }): void {
    this.events = event.seq;
    this.endTime = event.time;
    if (event.hash !== undefined) this.head = event.hash;
    switch (event.type) {
      case 'RunStarted':
        ({ source: this.source, distances: this.distances, time: this.startTime } = event);
        this.calendar = structuredClone(event.calendar);
        this.settings = structuredClone(event.settings);
        this.record = structuredClone(event.record);
        this.hasRoads = event.map.edges > 0;
        return;
      case 'RunForked':
        this.settings = structuredClone(event.settings);
        return;
      case 'RunFinished':
        this.finished = true;
        return;
      case 'ShuttleAdded':
        this.shuttleRecords.set(event.shuttle, newShuttleRecord(event));
        return this.hours.join(event);
      case 'ShuttleWithdrawn':
        return this.hours.withdraw(event);
      case 'MeetingPointsAgreed':
        this.passenger(event.passenger).walkAfterMetres = event.dropoff.metres;
        return;
      case 'RideRequested':
      case 'RequestRejected':
        return this.request(event);
      case 'PassengerRefused':
        this.passenger(event.passenger).lastRefusal = event.reason;
        return this.countRefusals(event.reason, 1);
      case 'HailUnanswered':
        this.passenger(event.passenger).lastRefusal = event.refusals[0]?.reason ?? 'out_of_range';
        for (const { reason, shuttles } of event.refusals) this.countRefusals(reason, shuttles);
        return;
      case 'FaresQuoted':
        for (const quote of event.quotes) this.passenger(quote.passenger).quoteMicros ??= quote.fareMicros;
        return;
      case 'ShuttleArrived':
        return this.drive(event);
      case 'LegCompleted':
        return this.completeLeg(event);
      case 'PassengerBoarded':
        return this.board(event);
      case 'PassengerAlighted':
        return this.alight(event);
      case 'RideStarted':
        return this.setOff(event);
      case 'RideEnded':
        return void this.deliver(event);
      case 'PassengerGaveUp':
        return this.endUnserved(event, 'gave_up', event.reason);
      case 'PassengerCancelled':
        return this.endUnserved(event, 'cancelled', event.reason ?? 'cancelled');
      case 'PassengerStranded':
        return this.endUnserved(event, 'stranded', event.reason);
    }
  }

  private passenger(id: string): PassengerRecord {
    const record = this.passengerRecords.get(id);
    if (record === undefined) throw new ImpossibleEvent(`passenger ${id} has not asked for a ride`);
    return record;
  }

  private shuttle(id: string): ShuttleRecord {
    const record = this.shuttleRecords.get(id);
    if (record === undefined) throw new ImpossibleEvent(`shuttle ${id} is not in the fleet`);
    return record;
  }

  private request(event: EventOf<'RideRequested' | 'RequestRejected'>): void {
    if (this.passengerRecords.has(event.passenger))
      throw new ImpossibleEvent(`passenger ${event.passenger} has already asked for a ride`);
    const trip = newPassengerRecord(event);
    this.hasWalks ||= this.settings.policy.maxWalk !== undefined || 'maxWalk' in event || 'meetingPoints' in event;
    const row = this.record && event.record;
    if (row) {
      trip.line = row.line;
      trip.length = lengthSource(row);
      if (event.type === 'RideRequested') trip.rideMetres = row.metres;
      if (!this.hasRoads)
        [trip.directMetres, trip.directSeconds] = [row.directMetres ?? null, row.directSeconds ?? null];
    }
    this.passengerRecords.add(trip);
  }

  private countRefusals(reason: string, count: number): void {
    this.refusals.set(reason, (this.refusals.get(reason) ?? 0) + count);
  }

  private drive(event: EventOf<'ShuttleArrived'>): void {
    const shuttle = this.shuttle(event.shuttle);
    this.hours.arrive(event);
    const millimetres = Math.round(event.metres * 1000);
    if (shuttle.seatsTaken === 0) shuttle.emptyMillimetres += millimetres;
    else shuttle.loadedMillimetres += millimetres;
    shuttle.seatMillimetres += millimetres * shuttle.seatsTaken;
  }

  private completeLeg({ shuttle, riders, sharesMicros, costMicros, metres }: EventOf<'LegCompleted'>): void {
    this.shuttle(shuttle).legCostMicros += costMicros;
    riders.forEach((id, seat) => {
      const rider = this.passenger(id);
      rider.sharesMicros += sharesMicros[seat] ?? 0;
      if (metres === 0) return;
      rider.legs += 1;
      if (riders.length > 1) rider.sharedLegs += 1;
    });
  }

  private setOff({ passenger, seq, time }: EventOf<'PassengerBoarded' | 'RideStarted'>): void {
    const rider = this.passenger(passenger);
    rider.status = 'riding';
    rider.seq = seq;
    rider.boarded = time;
  }

  private board(event: EventOf<'PassengerBoarded'>): void {
    const rider = this.passenger(event.passenger);
    const shuttle = this.shuttle(event.shuttle);
    this.setOff(event);
    rider.shuttle = shuttle.id;
    if (this.hasRoads) [rider.walkMetres, rider.directMetres] = [event.walkMetres, event.directMetres];
    rider.soloMicros = event.soloMicros;
    if (shuttle.seatsTaken === 0) shuttle.trips += 1;
    shuttle.riders += 1;
    shuttle.seatsTaken += rider.party;
    shuttle.mostSeatsTaken = Math.max(shuttle.mostSeatsTaken, shuttle.seatsTaken);
  }

  private deliver(event: EventOf<'PassengerAlighted' | 'RideEnded'>): PassengerRecord {
    const rider = this.passenger(event.passenger);
    rider.status = 'delivered';
    rider.seq = event.seq;
    rider.alighted = event.time;
    // There is no other price to compare with.
    if (event.type === 'RideEnded' || (rider.length === 'unknown' && !this.hasRoads))
      rider.soloMicros = event.fareMicros;
    if (rider.length === 'unknown' && event.rideMetres > 0) rider.length = 'estimated';
    if (rider.length !== 'recorded' && rider.length !== 'unknown') rider.rideMetres = event.rideMetres;
    if (event.type === 'RideEnded') rider.sharesMicros = event.fareMicros;
    rider.roundingMicros = event.roundingMicros;
    rider.chargedMicros = event.chargedMicros;
    rider.recordedMicros = event.recordedMicros;
    return rider;
  }

  private alight(event: EventOf<'PassengerAlighted'>): void {
    const shuttle = this.shuttle(event.shuttle);
    const rider = this.deliver(event);
    rider.lateSeconds = event.lateSeconds;
    rider.creditMicros = event.creditMicros;
    shuttle.seatsTaken -= rider.party;
    shuttle.chargedMicros += event.chargedMicros;
  }

  private endUnserved(event: { seq: number; passenger: string }, status: TripStatus, reason: string): void {
    const record = this.passenger(event.passenger);
    record.status = status;
    record.reason = reason;
    record.seq = event.seq;
  }
}

/** Adds an event of a log, and names the line of one that cannot be. */
export function addLogged(projection: Projection, event: LoggedEvent, file: string): Projection {
  try {
    projection.add(event);
    return projection;
  } catch (error) {
    throw error instanceof ImpossibleEvent ? damagedLog(file, `line ${event.seq}`, error.message) : error;
  }
}

/** The projection of all the events, when they end. */
export const toProjection = (run: Pick<Run, 'file'>): OperatorFunction<readonly LoggedEvent[], Projection> =>
  pipe(
    fold<Projection, Projection>({
      initial: () => new Projection(),
      evolve: (projection, event) => addLogged(projection, event, run.file),
      finish: (projection, emit) => emit(projection),
    }),
    mergeAll(),
  );

/** Reads a run straight through. It needs neither the index nor the map. */
export function projectRun(run: Pick<Run, 'batches' | 'file'>): Promise<Projection> {
  return lastValueFrom(streamBatches(run).pipe(toProjection(run)));
}
