import type { RideRequest } from '../demand.js';
import { copyStop, type Stop } from '../state/shuttle.js';
import type { NodeIndex, Seconds } from '../units.js';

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

export const emptyStop = (node: NodeIndex, notBefore: Seconds | null): Stop => ({
  id: -1,
  node,
  notBefore,
  alighting: [],
  boarding: [],
  leg: null,
});

/** A stop next to `index` is shared if it is at the same node and makes nobody wait longer. */
export function slotFor(
  stops: readonly Stop[],
  index: number,
  node: NodeIndex,
  notBefore: Seconds | null,
  now: Seconds,
): Slot {
  const canShare = (stop: Stop | undefined): boolean =>
    stop?.node === node && stillToCome(stop.notBefore, now) === notBefore;
  if (index < stops.length && canShare(stops[index])) return { index, newStop: false };
  if (index > 0 && canShare(stops[index - 1])) return { index: index - 1, newStop: false };
  return { index, newStop: true };
}

/** The drop-off's position once the pickup has its slot. */
export const dropoffAfter = (origin: Slot, placement: Placement): number =>
  Math.max(origin.index + 1, placement.dropoff + (origin.newStop ? 1 : 0));

/** The stop at a slot, as one that may be changed: a new one, or a copy put in place of the planned one. */
function claimStop(stops: Stop[], { index, newStop }: Slot, node: NodeIndex, notBefore: Seconds | null): Stop {
  if (!newStop) return (stops[index] = copyStop(stops[index] as Stop));
  for (let later = stops.length; later > index; later--) stops[later] = stops[later - 1] as Stop;
  return (stops[index] = emptyStop(node, notBefore));
}

/** The plan with one more ride in it. Untouched stops are shared with the original. */
export function withRide(plan: readonly Stop[], request: RideRequest, placement: Placement, now: Seconds): Stop[] {
  const stops = plan.slice();
  const notBefore = bookedTime(request, now);
  const origin = slotFor(stops, placement.pickup, request.origin, notBefore, now);
  claimStop(stops, origin, request.origin, notBefore).boarding.push(request.passenger);
  const destination = slotFor(stops, dropoffAfter(origin, placement), request.destination, null, now);
  claimStop(stops, destination, request.destination, null).alighting.push(request.passenger);
  return stops;
}
