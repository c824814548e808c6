import type { LoggedEvent, Tariff } from '@shuttles/core';
import { toMinorUnit, type Calendar } from '@shuttles/core/internal';
import { map, pipe, type OperatorFunction } from 'rxjs';
import type { Run } from '../run/run.js';
import { toProjection, type Projection } from './projection.js';
import { flagsOf, type Flag, type PassengerRecord, type ShuttleRecord, type TripStatus } from './records.js';
import { quantile, ranked, ratio, sumOf, Tally } from './statistics.js';

interface Outcomes {
  readonly passengers: number;
  readonly people: number;
  readonly delivered: number;
  readonly gaveUp: number;
  readonly cancelled: number;
  readonly unroutable: number;
  readonly stranded: number;
  readonly underWay: number;
  readonly late: number;
  readonly servedShare: number | null;
  readonly lateShare: number | null;
}

interface Service {
  readonly meanWaitSeconds: number | null;
  readonly medianWaitSeconds: number | null;
  readonly p90WaitSeconds: number | null;
  readonly meanRideSeconds: number | null;
  readonly meanWalkMetres: number | null;
  readonly detourRatio: number | null;
  readonly pooledShare: number | null;
}

interface Driving {
  readonly shuttles: number;
  readonly vehicleKm: number;
  readonly loadedKm: number;
  readonly emptyKm: number;
  readonly occupancy: number | null;
  readonly loadedOccupancy: number | null;
}

interface Fares {
  readonly currency: string;
  readonly minorUnitMicros: number;
  readonly meanFare: number | null;
  readonly meanSoloFare: number | null;
  readonly fareToSolo: number | null;
  readonly revenue: number;
  readonly credits: number;
  readonly recordedRevenue: number | null;
  readonly aboveQuote: number;
  readonly aboveSolo: number;
}

/** The content of summary.json; docs/outputs.md defines each figure. A mean or share of nothing is null. */
export interface Summary extends Outcomes, Service, Driving, Fares {
  readonly source: Projection['source'];
  readonly distances: Projection['distances'];
  /** Null for an import. */
  readonly policy: string | null;
  readonly refusals: Readonly<Record<string, number>>;
  readonly gaveUpReasons: Readonly<Record<string, number>>;
  /** Of a dated run. */
  readonly calendar?: Calendar;
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly finished: boolean;
  readonly events: number;
  readonly head: string;
}

/** Sums over the passengers, taken in one pass, since millions of records cannot all be at hand. */
class TripTotals {
  passengers = 0;
  people = 0;
  readonly statuses = new Tally<TripStatus>();
  readonly gaveUpReasons = new Tally<string>();
  // The rest are of those delivered.
  readonly flags = new Tally<Flag>();
  readonly waits: number[] = [];
  rideSeconds = 0;
  walkMetres = 0;
  rideMetres = 0;
  directMetres = 0;
  pooled = 0;
  chargedMicros = 0;
  soloMicros = 0;
  creditMicros = 0;
  recordedMicros: number | null = null;

  constructor(projection: Projection) {
    for (const trip of projection.eachPassenger()) {
      this.addTrip(trip);
      if (trip.status === 'delivered') this.addRide(trip, projection.settings.tariff);
    }
  }

  get rides(): number {
    return this.waits.length;
  }

  private addTrip(trip: PassengerRecord): void {
    this.passengers += 1;
    this.people += trip.party;
    this.statuses.add(trip.status);
    if (trip.status === 'gave_up' && trip.reason !== null) this.gaveUpReasons.add(trip.reason);
  }

  private addRide(ride: PassengerRecord, tariff: Tariff): void {
    for (const flag of flagsOf(ride, tariff)) this.flags.add(flag);
    this.waits.push((ride.boarded ?? ride.appeared) - ride.appeared);
    this.rideSeconds += (ride.alighted ?? 0) - (ride.boarded ?? 0);
    this.walkMetres += ride.walkMetres ?? 0;
    this.rideMetres += ride.rideMetres ?? 0;
    this.directMetres += ride.directMetres ?? 0;
    this.pooled += Math.sign(ride.sharedLegs);
    this.chargedMicros += ride.chargedMicros ?? 0;
    this.soloMicros += toMinorUnit(ride.soloMicros ?? 0, tariff);
    this.creditMicros += ride.creditMicros;
    if (ride.recordedMicros !== null) this.recordedMicros = (this.recordedMicros ?? 0) + ride.recordedMicros;
  }
}

const outcomes = ({ passengers, people, rides, statuses, flags }: TripTotals): Outcomes => ({
  passengers,
  people,
  delivered: rides,
  gaveUp: statuses.of('gave_up'),
  cancelled: statuses.of('cancelled'),
  unroutable: statuses.of('unroutable'),
  stranded: statuses.of('stranded'),
  underWay: statuses.of('waiting') + statuses.of('riding'),
  late: flags.of('late'),
  servedShare: ratio(rides, passengers),
  lateShare: ratio(flags.of('late'), rides),
});

function service(totals: TripTotals): Service {
  const waited = sumOf(totals.waits, (wait) => wait);
  const waits = new Float64Array(totals.waits).sort();
  return {
    meanWaitSeconds: ratio(waited, totals.rides, 3),
    medianWaitSeconds: quantile(waits, 0.5),
    p90WaitSeconds: quantile(waits, 0.9),
    meanRideSeconds: ratio(totals.rideSeconds, totals.rides, 3),
    meanWalkMetres: ratio(totals.walkMetres, totals.rides, 3),
    detourRatio: ratio(totals.rideMetres, totals.directMetres),
    pooledShare: ratio(totals.pooled, totals.rides),
  };
}

function driving(shuttles: readonly ShuttleRecord[]): Driving {
  const loaded = sumOf(shuttles, (shuttle) => shuttle.loadedMillimetres);
  const empty = sumOf(shuttles, (shuttle) => shuttle.emptyMillimetres);
  const ridden = sumOf(shuttles, (shuttle) => shuttle.seatMillimetres);
  return {
    shuttles: shuttles.length,
    vehicleKm: (loaded + empty) / 1e6,
    loadedKm: loaded / 1e6,
    emptyKm: empty / 1e6,
    occupancy: ratio(ridden, loaded + empty),
    loadedOccupancy: ratio(ridden, loaded),
  };
}

function fares(totals: TripTotals, tariff: Tariff): Fares {
  const { rides, chargedMicros, soloMicros, recordedMicros, flags } = totals;
  return {
    currency: tariff.currency,
    minorUnitMicros: tariff.minorUnitMicros,
    meanFare: ratio(chargedMicros / 1e6, rides),
    meanSoloFare: ratio(soloMicros / 1e6, rides),
    fareToSolo: ratio(chargedMicros, soloMicros),
    revenue: chargedMicros / 1e6,
    credits: totals.creditMicros / 1e6,
    recordedRevenue: recordedMicros === null ? null : recordedMicros / 1e6,
    aboveQuote: flags.of('above_quote'),
    aboveSolo: flags.of('above_solo'),
  };
}

/** The figures of a run, or of as much of it as the projection has seen. */
export function summaryOf(projection: Projection): Summary {
  const { source, distances, settings } = projection;
  const totals = new TripTotals(projection);
  return {
    source,
    distances,
    policy: source === 'import' ? null : settings.policy.name,
    ...outcomes(totals),
    ...service(totals),
    ...driving(projection.shuttles()),
    ...fares(totals, settings.tariff),
    refusals: Object.fromEntries(ranked(projection.refusals)),
    gaveUpReasons: Object.fromEntries(ranked(totals.gaveUpReasons.counts)),
    ...(projection.calendar && { calendar: { ...projection.calendar } }),
    startSeconds: projection.startTime,
    endSeconds: projection.endTime,
    finished: projection.finished,
    events: projection.events,
    head: projection.head,
  };
}

/** The summary of all the events, when they end. */
export const toSummary = (run: Pick<Run, 'file'>): OperatorFunction<readonly LoggedEvent[], Summary> =>
  pipe(toProjection(run), map(summaryOf));
