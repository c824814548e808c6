import {
  isUnroutable,
  seconds,
  type DemandRow,
  type Fact,
  type FactOf,
  type Rules,
  type RunEvent,
  type Seconds,
} from '@shuttles/core';
import { arrivalAfter, costOf, withOptionalFields } from '@shuttles/core/internal';
import type { NodeFinder } from '@shuttles/roads';
import { meetingPointsOf } from './meeting-points.js';

/** When the world first hears of a row. What is no trip cannot be booked ahead. */
export function announcedAt(row: DemandRow): Seconds {
  if (isUnroutable(row) || row.origin === row.destination) return row.appears;
  return row.bookedAt !== null && row.bookedAt < row.appears ? row.bookedAt : row.appears;
}

/** The row as it is or, if its two ends are one node, as unroutable. */
export function rejectSamePlace(demand: DemandRow): DemandRow {
  if (isUnroutable(demand) || demand.origin !== demand.destination) return demand;
  const { passenger, row, party, appears } = demand;
  return { passenger, row, party, appears, reason: 'same_place', detail: 'the trip ends where it starts' };
}

/** The whole passenger goes into the log, field by field so that its bytes do not depend on who built the row. */
export function requestFact(given: DemandRow, rules: Rules, finder: NodeFinder): Fact {
  const { roads, settings } = rules;
  const demand = rejectSamePlace(given);
  const { passenger, row, party, appears } = demand;
  if (isUnroutable(demand))
    return { type: 'RequestRejected', passenger, row, party, appears, reason: demand.reason, detail: demand.detail };
  const { origin, destination, x, y, givesUp, arriveBy, bookedAt, cancelsAt } = demand;
  const trip = { passenger, row, party, appears, origin, destination, x, y, givesUp, arriveBy, bookedAt, cancelsAt };
  const meetingPoints = meetingPointsOf(demand, rules, finder);
  if (meetingPoints && 'reason' in meetingPoints) {
    const whole = withOptionalFields(trip, demand);
    return { type: 'RequestRejected', passenger, row, party, appears, ...meetingPoints, trip: whole };
  }
  const directMetres = roads.metres(origin, destination);
  const fact: FactOf<'RideRequested'> = {
    type: 'RideRequested',
    ...trip,
    directMetres,
    directSeconds: seconds(arrivalAfter(roads, appears, roads.seconds(origin, destination)) - appears),
    soloMicros: costOf(directMetres, settings.tariff),
  };
  withOptionalFields(fact, demand);
  if (meetingPoints) fact.meetingPoints = meetingPoints;
  return fact;
}

/** The row of demand that an event records, if it records one. A fork reads its future passengers this way. */
export const demandIn = (event: RunEvent): DemandRow | undefined =>
  event.type === 'RequestRejected' ? (event.trip ?? event) : event.type === 'RideRequested' ? event : undefined;
