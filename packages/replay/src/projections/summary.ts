import type { Tariff } from '@shuttles/core';
import { toMinorUnit } from '@shuttles/core/internal';
import type { Projection } from './projection.js';
import { flagsOf, type PassengerRecord, type ShuttleRecord } from './records.js';
import { quantile, ranked, ratio, sumOf, tally } from './statistics.js';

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
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly finished: boolean;
  readonly events: number;
  readonly head: string;
}

function outcomes(trips: readonly PassengerRecord[]): Outcomes {
  const statuses = tally(trips.map((trip) => trip.status));
  const count = (status: PassengerRecord['status']): number => statuses.get(status) ?? 0;
  const late = sumOf(trips, (trip) => (trip.lateSeconds ? 1 : 0));
  return {
    passengers: trips.length,
    people: sumOf(trips, (trip) => trip.party),
    delivered: count('delivered'),
    gaveUp: count('gave_up'),
    cancelled: count('cancelled'),
    unroutable: count('unroutable'),
    stranded: count('stranded'),
    underWay: count('waiting') + count('riding'),
    late,
    servedShare: ratio(count('delivered'), trips.length),
    lateShare: ratio(late, count('delivered')),
  };
}

function service(rides: readonly PassengerRecord[]): Service {
  const mean = (value: (ride: PassengerRecord) => number | null, digits: number): number | null =>
    ratio(sumOf(rides, value), rides.length, digits);
  const waitOf = (ride: PassengerRecord): number => (ride.boarded ?? ride.appeared) - ride.appeared;
  const waits = Float64Array.from(rides, waitOf).sort();
  const ridden = sumOf(rides, (ride) => ride.rideMetres);
  const direct = sumOf(rides, (ride) => ride.directMetres);
  return {
    meanWaitSeconds: mean(waitOf, 3),
    medianWaitSeconds: quantile(waits, 0.5),
    p90WaitSeconds: quantile(waits, 0.9),
    meanRideSeconds: mean((ride) => (ride.alighted ?? 0) - (ride.boarded ?? 0), 3),
    meanWalkMetres: mean((ride) => ride.walkMetres, 3),
    detourRatio: ratio(ridden, direct),
    pooledShare: mean((ride) => Math.sign(ride.sharedLegs), 6),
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

function fares(rides: readonly PassengerRecord[], tariff: Tariff): Fares {
  const charged = sumOf(rides, (ride) => ride.chargedMicros);
  const solo = sumOf(rides, (ride) => toMinorUnit(ride.soloMicros ?? 0, tariff));
  const recorded = rides.filter((ride) => ride.recordedMicros !== null);
  const flags = tally(rides.flatMap((ride) => flagsOf(ride, tariff)));
  return {
    currency: tariff.currency,
    minorUnitMicros: tariff.minorUnitMicros,
    meanFare: ratio(charged / 1e6, rides.length),
    meanSoloFare: ratio(solo / 1e6, rides.length),
    fareToSolo: ratio(charged, solo),
    revenue: charged / 1e6,
    credits: sumOf(rides, (ride) => ride.creditMicros) / 1e6,
    recordedRevenue: recorded.length === 0 ? null : sumOf(recorded, (ride) => ride.recordedMicros) / 1e6,
    aboveQuote: flags.get('above_quote') ?? 0,
    aboveSolo: flags.get('above_solo') ?? 0,
  };
}

/** The figures of a run, or of as much of it as the projection has seen. */
export function summaryOf(projection: Projection): Summary {
  const { source, distances, settings } = projection;
  const trips = projection.passengers();
  const rides = trips.filter((trip) => trip.status === 'delivered');
  const gaveUpReasons = tally(trips.flatMap((trip) => (trip.status === 'gave_up' ? (trip.reason ?? []) : [])));
  return {
    source,
    distances,
    policy: source === 'import' ? null : settings.policy.name,
    ...outcomes(trips),
    ...service(rides),
    ...driving(projection.shuttles()),
    ...fares(rides, settings.tariff),
    refusals: Object.fromEntries(ranked(projection.refusals)),
    gaveUpReasons: Object.fromEntries(ranked(gaveUpReasons)),
    startSeconds: projection.startTime,
    endSeconds: projection.endTime,
    finished: projection.finished,
    events: projection.events,
    head: projection.head,
  };
}
