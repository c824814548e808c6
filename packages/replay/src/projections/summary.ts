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
  /** Where people may walk. */
  readonly meanWalkAfterMetres?: number | null;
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

/** Where the scenario gives `costs`. */
interface Costs {
  readonly vehicleHours?: number;
  readonly operatingCost?: number;
  readonly costPerRide?: number | null;
  /** The share of the cost that fares cover. */
  readonly costRecovery?: number | null;
}

/** The content of summary.json; docs/outputs.md defines each figure. A mean or share of nothing is null. */
export interface Summary extends Outcomes, Service, Driving, Fares, Costs {
  readonly source: Projection['source'];
  readonly distances: Projection['distances'];
  /** Null for an import. */
  readonly policy: string | null;
  readonly refusals: Readonly<Record<string, number>>;
  readonly gaveUpReasons: Readonly<Record<string, number>>;
  /** Of a dated run. */
  readonly calendar?: Calendar;
  /** Where somebody had no stop to use. */
  readonly unroutableReasons?: Readonly<Record<string, number>>;
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly finished: boolean;
  readonly events: number;
  readonly head: string;
  /** For an imported table. With no vehicles, the figures of the fleet count nothing; with no request times, waits are null. */
  readonly record?: {
    readonly vehicles: boolean;
    readonly requestTimes: boolean;
    /** The rows that are `unroutable`, by reason. */
    readonly setAside: Readonly<Record<string, number>>;
  };
}

/** Sums over the passengers, taken in one pass, since millions of records cannot all be at hand. */
class TripTotals {
  passengers = 0;
  people = 0;
  readonly statuses = new Tally<TripStatus>();
  readonly gaveUpReasons = new Tally<string>();
  readonly unroutableReasons = new Tally<string>();
  recordedMicros: number | null = null;
  // The rest are of those delivered.
  readonly flags = new Tally<Flag>();
  readonly waits: number[] = [];
  rideSeconds = 0;
  walkMetres = 0;
  walkAfterMetres = 0;
  rideMetres = 0;
  directMetres = 0;
  pooled = 0;
  chargedMicros = 0;
  soloMicros = 0;
  creditMicros = 0;
  /** Rides in a known vehicle, and those of them on a map. */
  carried = 0;
  walks = 0;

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
    if (trip.status === 'unroutable' && trip.reason !== null) this.unroutableReasons.add(trip.reason);
    if (trip.recordedMicros !== null) this.recordedMicros = (this.recordedMicros ?? 0) + trip.recordedMicros;
  }

  private addRide(ride: PassengerRecord, tariff: Tariff): void {
    for (const flag of flagsOf(ride, tariff)) this.flags.add(flag);
    this.waits.push((ride.boarded ?? ride.appeared) - ride.appeared);
    this.rideSeconds += (ride.alighted ?? 0) - (ride.boarded ?? 0);
    this.walkMetres += ride.walkMetres ?? 0;
    this.walkAfterMetres += ride.walkAfterMetres ?? 0;
    if (ride.rideMetres !== null && ride.directMetres !== null) {
      this.rideMetres += ride.rideMetres;
      this.directMetres += ride.directMetres;
    }
    this.pooled += Math.sign(ride.sharedLegs);
    this.chargedMicros += ride.chargedMicros ?? 0;
    this.soloMicros += toMinorUnit(ride.soloMicros ?? 0, tariff);
    this.creditMicros += ride.creditMicros;
    if (ride.shuttle !== null) this.carried += 1;
    if (ride.walkMetres !== null) this.walks += 1;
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

function service(totals: TripTotals, knowsWaits: boolean): Service {
  const waited = sumOf(totals.waits, (wait) => wait);
  const waits = new Float64Array(knowsWaits ? totals.waits : []).sort();
  return {
    meanWaitSeconds: ratio(waited, waits.length, 3),
    medianWaitSeconds: quantile(waits, 0.5),
    p90WaitSeconds: quantile(waits, 0.9),
    meanRideSeconds: ratio(totals.rideSeconds, totals.rides, 3),
    meanWalkMetres: ratio(totals.walkMetres, totals.walks, 3),
    detourRatio: ratio(totals.rideMetres, totals.directMetres),
    pooledShare: ratio(totals.pooled, totals.carried),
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

function costs(projection: Projection, { vehicleKm }: Driving, { rides, chargedMicros }: TripTotals): Costs {
  const { costs: rates, tariff } = projection.settings;
  if (rates === undefined) return {};
  const hours = projection.vehicleHours();
  const costMicros = toMinorUnit(Math.round((rates.perKm * vehicleKm + rates.perHour * hours) * 1e6), tariff);
  return {
    vehicleHours: Math.round(hours * 1e6) / 1e6,
    operatingCost: costMicros / 1e6,
    costPerRide: ratio(costMicros / 1e6, rides),
    costRecovery: ratio(chargedMicros, costMicros),
  };
}

/** The figures of a run, or of as much of it as the projection has seen. */
export function summaryOf(projection: Projection): Summary {
  const { source, distances, record, settings } = projection;
  const totals = new TripTotals(projection);
  const unroutableReasons = Object.fromEntries(ranked(totals.unroutableReasons.counts));
  const driven = driving(projection.shuttles());
  return {
    source,
    distances,
    policy: source === 'import' ? null : settings.policy.name,
    ...outcomes(totals),
    ...service(totals, record?.requestTimes ?? true),
    ...(projection.hasWalks && { meanWalkAfterMetres: ratio(totals.walkAfterMetres, totals.walks, 3) }),
    ...driven,
    ...fares(totals, settings.tariff),
    ...costs(projection, driven, totals),
    refusals: Object.fromEntries(ranked(projection.refusals)),
    gaveUpReasons: Object.fromEntries(ranked(totals.gaveUpReasons.counts)),
    ...(projection.calendar && { calendar: { ...projection.calendar } }),
    ...((unroutableReasons['no_stop'] ?? unroutableReasons['same_stop']) !== undefined && { unroutableReasons }),
    startSeconds: projection.startTime,
    endSeconds: projection.endTime,
    finished: projection.finished,
    events: projection.events,
    head: projection.head,
    ...(record && {
      record: {
        vehicles: settings.fleet.size > 0,
        requestTimes: record.requestTimes,
        setAside: unroutableReasons,
      },
    }),
  };
}

/** The summary of all the events, when they end. */
export const toSummary = (run: Pick<Run, 'file'>): OperatorFunction<readonly LoggedEvent[], Summary> =>
  pipe(toProjection(run), map(summaryOf));
