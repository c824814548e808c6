import type { RideRequest } from '../demand.js';
import type { FactOf, Leg } from '../events/event.js';
import { bookedTime, dropoffAfter, dropoffApproachIn, slotFor, type Placement, type Slot } from '../plan/placement.js';
import { fareOf, pricePlan } from '../plan/pricing.js';
import { aerialMetres } from '../plan/situation.js';
import { isAt, viaOf, type Approach } from '../roads.js';
import type { Shuttle, Stop } from '../state/shuttle.js';
import type { Metres, PassengerId } from '../units.js';
import type { Decision } from './decision.js';

type InsertionReason = Pick<FactOf<'DestinationInserted'>, 'why' | 'figures'>;

const stopIdAt = (shuttle: Shuttle, { index, newStop }: Slot): number =>
  (newStop ? undefined : shuttle.stops[index]?.id) ?? shuttle.nextStopId;

export const isInPlan = ({ pickup, dropoff }: Placement, stopCount: number): boolean =>
  pickup <= dropoff && dropoff <= stopCount;

/** Algorithm 5: the place of boarding becomes a stop, unless it just was one. */
export function insertOrigin(
  decision: Decision,
  request: RideRequest,
  approach: Approach,
  index: number,
  why: 'seen' | 'hailed',
  walkMetres: Metres = aerialMetres(decision.roads, request.x, request.y, approach.node),
): FactOf<'OriginInserted'> {
  const { shuttle, roads, now } = decision;
  const { node } = approach;
  const notBefore = bookedTime(request, now);
  const slot = slotFor(decision, shuttle.stops, index, approach, notBefore);
  const justStoppedHere = shuttle.drive === null && shuttle.sinceStop.metres === 0 && isAt(roads, shuttle, approach);
  const boardsAtOnce = justStoppedHere && slot.newStop && slot.index === 0 && notBefore === null;
  const fact: FactOf<'OriginInserted'> = {
    type: 'OriginInserted',
    shuttle: shuttle.id,
    passenger: request.passenger,
    party: request.party,
    arriveBy: request.arriveBy,
    node,
    walkMetres,
    stop: boardsAtOnce ? null : stopIdAt(shuttle, slot),
    index: slot.index,
    newStop: slot.newStop && !boardsAtOnce,
    notBefore,
    why,
    ...viaOf(approach),
    ...(request.wheelchairs !== undefined && { wheelchairs: request.wheelchairs }),
  };
  decision.record(fact);
  return fact;
}

/** The destination splits a leg, extends the plan, or joins a planned stop. */
export function insertDestination(
  decision: Decision,
  request: RideRequest,
  origin: FactOf<'OriginInserted'>,
  placement: Placement,
  { why, figures }: InsertionReason,
): void {
  const { shuttle, situation } = decision;
  const index = origin.stop === null ? placement.dropoff : dropoffAfter(origin, placement);
  const approach = dropoffApproachIn(situation, shuttle.stops, index, request.destination);
  const slot = slotFor(situation, shuttle.stops, index, approach, null);
  decision.record({
    type: 'DestinationInserted',
    shuttle: shuttle.id,
    passenger: request.passenger,
    node: request.destination,
    stop: stopIdAt(shuttle, slot),
    index: slot.index,
    newStop: slot.newStop,
    why,
    figures,
    ...viaOf(approach),
  });
}

/** Where speeds change, a leg's time shifts with every delay. That alone is no new price. */
const sameLeg = (one: Leg, other: Leg, speedsChange: boolean): boolean =>
  one.from === other.from &&
  one.metres === other.metres &&
  (one.seconds === other.seconds || speedsChange) &&
  one.riders.length === other.riders.length &&
  one.riders.every((rider, index) => rider === other.riders[index]);

/** A leg is cut or made by a new stop at either end; otherwise it has only gained riders. */
function causeOfJoining(stop: Stop, previous: Stop | undefined): FactOf<'LegRepriced'>['cause'] {
  const added = [stop, previous].find((end) => end?.leg === null);
  if (added === undefined) return 'new_riders';
  return added.boarding.length > 0 ? 'new_origin' : 'new_destination';
}

/** Algorithm 11: records each leg that the change of plan altered, then tells each rider whose fare moved. */
export function updateCosts(decision: Decision, cause: FactOf<'FaresQuoted'>['cause'], causedBy: PassengerId[]): void {
  const { id, stops, riders } = decision.shuttle;
  const legs = pricePlan(decision.situation, stops, riders);
  const speedsChange = decision.roads.network?.speedByTime !== undefined;
  const changes: FactOf<'LegRepriced'>[] = [];
  stops.forEach((stop, index) => {
    const after = legs[index] as Leg;
    if (stop.leg !== null && sameLeg(stop.leg, after, speedsChange)) return;
    const legCause = cause === 'joining' ? causeOfJoining(stop, index === 0 ? undefined : stops[index - 1]) : cause;
    changes.push({
      type: 'LegRepriced',
      shuttle: id,
      leg: stop.id,
      cause: legCause,
      causedBy,
      before: stop.leg,
      after,
    });
  });
  for (const change of changes) decision.record(change);

  const quotes: FactOf<'FaresQuoted'>['quotes'] = [];
  for (const rider of riders) {
    const fareMicros = fareOf(rider, legs);
    if (fareMicros !== rider.fareMicros) quotes.push({ passenger: rider.id, fareMicros });
  }
  if (quotes.length > 0) decision.record({ type: 'FaresQuoted', shuttle: id, cause, causedBy, quotes });
}
