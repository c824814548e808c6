import type { RideRequest } from '../demand.js';
import { isAt, towards, viaOf, type Approach, type Roads } from '../roads.js';
import { copyStop, type Stop } from '../state/shuttle.js';
import type { NodeIndex, Seconds } from '../units.js';
import type { Situation } from './situation.js';

/** Where a ride goes in a plan: before the stops now at these positions. The plan's length means "last". */
export interface Placement {
  readonly pickup: number;
  readonly dropoff: number;
}

export interface Slot {
  readonly index: number;
  readonly newStop: boolean;
}

const stillToCome = (time: Seconds | null, now: Seconds): Seconds | null => (time !== null && time > now ? time : null);

export const bookedTime = (request: RideRequest, now: Seconds): Seconds | null => stillToCome(request.appears, now);

export const emptyStop = (approach: Approach, notBefore: Seconds | null): Stop => ({
  id: -1,
  node: approach.node,
  notBefore,
  alighting: [],
  boarding: [],
  leg: null,
  ...viaOf(approach),
});

/**
 * How a shuttle comes to a pickup. With the drop-off next it faces the way of the direct path, so that a lone rider
 * pays the solo fare. With another stop next, it takes the pickup on its way there.
 */
export function pickupApproach(roads: Roads, from: Approach, request: RideRequest, next: Stop | undefined): Approach {
  const { origin, destination } = request;
  return roads.turns && !next ? roads.turns.forRide(from, origin, destination) : towards(roads, from, origin, next);
}

export const pickupApproachIn = (
  { roads, shuttle: { stops }, position }: Situation,
  request: RideRequest,
  { pickup, dropoff }: Placement,
): Approach =>
  pickupApproach(
    roads,
    pickup > 0 ? (stops[pickup - 1] as Stop) : position,
    request,
    pickup < dropoff ? stops[pickup] : undefined,
  );

/** A rider alights as soon as the shuttle comes to their node, or with those who alight there next. */
export const dropoffApproach = (roads: Roads, from: Approach, node: NodeIndex, next: Stop | undefined): Approach =>
  next?.node === node && next.boarding.length === 0 && from.node !== node ? next : towards(roads, from, node);

/** Of a drop-off that goes before the stop at `index`. */
export const dropoffApproachIn = (
  { roads, position }: Situation,
  stops: readonly Stop[],
  index: number,
  node: NodeIndex,
): Approach => dropoffApproach(roads, index > 0 ? (stops[index - 1] as Stop) : position, node, stops[index]);

/** A stop next to `index` is shared if it is reached the same way and makes nobody wait longer. */
export function slotFor(
  { roads, now }: Pick<Situation, 'roads' | 'now'>,
  stops: readonly Stop[],
  index: number,
  approach: Approach,
  notBefore: Seconds | null,
): Slot {
  const canShare = (stop: Stop): boolean =>
    isAt(roads, stop, approach) && stillToCome(stop.notBefore, now) === notBefore;
  if (index < stops.length && canShare(stops[index] as Stop)) return { index, newStop: false };
  if (index > 0 && canShare(stops[index - 1] as Stop)) return { index: index - 1, newStop: false };
  return { index, newStop: true };
}

/** The drop-off's position once the pickup has its slot. */
export const dropoffAfter = (origin: Slot, placement: Placement): number =>
  Math.max(origin.index + 1, placement.dropoff + (origin.newStop ? 1 : 0));

/** The stop at a slot, as one that may be changed: a new one, or a copy put in place of the planned one. */
function claimStop(stops: Stop[], { index, newStop }: Slot, approach: Approach, notBefore: Seconds | null): Stop {
  if (!newStop) return (stops[index] = copyStop(stops[index] as Stop));
  for (let later = stops.length; later > index; later--) stops[later] = stops[later - 1] as Stop;
  return (stops[index] = emptyStop(approach, notBefore));
}

/** The plan with one more ride in it. Untouched stops are shared with the original. */
export function withRide(situation: Situation, request: RideRequest, placement: Placement): Stop[] {
  const stops = situation.shuttle.stops.slice();
  const notBefore = bookedTime(request, situation.now);
  const origin = pickupApproachIn(situation, request, placement);
  const pickup = slotFor(situation, stops, placement.pickup, origin, notBefore);
  claimStop(stops, pickup, origin, notBefore).boarding.push(request.passenger);
  const index = dropoffAfter(pickup, placement);
  const destination = dropoffApproachIn(situation, stops, index, request.destination);
  const dropoff = slotFor(situation, stops, index, destination, null);
  claimStop(stops, dropoff, destination, null).alighting.push(request.passenger);
  return stops;
}
