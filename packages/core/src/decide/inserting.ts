import type { FactOf } from '../events/event.js';
import type { RideRequest } from '../events/passenger-facts.js';
import { bookedTime, dropoffAfter, slotFor, type Placement, type Slot } from '../plan/placement.js';
import { aerialMetres } from '../plan/situation.js';
import type { Shuttle } from '../state/shuttle.js';
import type { NodeIndex } from '../units.js';
import type { Decision } from './decision.js';

type Explanation = Pick<FactOf<'DestinationInserted'>, 'why' | 'figures'>;

const stopIdAt = (shuttle: Shuttle, { index, newStop }: Slot): number =>
  (newStop ? undefined : shuttle.stops[index]?.id) ?? shuttle.nextStopId;

export const isInPlan = ({ pickup, dropoff }: Placement, stopCount: number): boolean =>
  pickup <= dropoff && dropoff <= stopCount;

/** Algorithm 5: the place of boarding becomes a stop, unless it just was one. */
export function insertOrigin(
  decision: Decision,
  request: RideRequest,
  node: NodeIndex,
  index: number,
  why: 'seen' | 'hailed',
): FactOf<'OriginInserted'> {
  const { shuttle, roads, now } = decision;
  const notBefore = bookedTime(request, now);
  const slot = slotFor(shuttle.stops, index, node, notBefore, now);
  const justStoppedHere = shuttle.drive === null && shuttle.sinceStop.metres === 0 && shuttle.node === node;
  const boardsAtOnce = justStoppedHere && slot.newStop && slot.index === 0 && notBefore === null;
  const fact: FactOf<'OriginInserted'> = {
    type: 'OriginInserted',
    shuttle: shuttle.id,
    passenger: request.passenger,
    party: request.party,
    arriveBy: request.arriveBy,
    node,
    walkMetres: aerialMetres(roads, request.x, request.y, node),
    stop: boardsAtOnce ? null : stopIdAt(shuttle, slot),
    index: slot.index,
    newStop: slot.newStop && !boardsAtOnce,
    notBefore,
    why,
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
  { why, figures }: Explanation,
): void {
  const { shuttle, now } = decision;
  const index = origin.stop === null ? placement.dropoff : dropoffAfter(origin, placement);
  const slot = slotFor(shuttle.stops, index, request.destination, null, now);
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
  });
}
