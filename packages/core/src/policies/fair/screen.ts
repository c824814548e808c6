import type { RideRequest } from '../../events/passenger-facts.js';
import type { Situation } from '../../plan/situation.js';

/** Bounds are sums of unrounded terms; this keeps them from excluding a tie. */
export const ROUNDING = 0.01;

/**
 * Whether a shuttle is sure to score above `limit`, as most are. One pass over its legs finds the least
 * that any placement could score: its added metres, and the passenger's wait at top speed with no dwell.
 */
export function cannotBeat(
  { shuttle, position, roads, settings }: Situation,
  request: RideRequest,
  limit: number,
): boolean {
  const { origin, destination, directMetres } = request;
  const { stops, sinceStop, drive } = shuttle;
  const { waitWeight } = settings.policy;
  const room = limit + ROUNDING;
  let from = position.node;
  let waited = position.time - request.appears;
  let metresBehind = sinceStop.metres + position.metres;
  let secondsBehind = sinceStop.seconds + (drive === null ? 0 : position.time - drive.departs);
  /** The least that a pickup on an earlier leg scores. */
  let earlierPickup = Infinity;

  for (let index = 0; ; index++) {
    const toOrigin = roads.metres(from, origin);
    const waitCost = waitWeight * Math.max(0, waited + toOrigin / roads.topSpeed);
    if (waitCost > room && earlierPickup > room) return true;

    const leg = index < stops.length ? stops[index]?.leg : null;
    const legMetres = leg ? leg.metres - metresBehind : 0;
    const pickedUpHere = waitCost + toOrigin + directMetres;
    const pickedUpEarlier = earlierPickup > room ? Infinity : earlierPickup + roads.metres(from, destination);
    const delivered = Math.min(pickedUpHere, pickedUpEarlier) - legMetres;
    if (!leg) return delivered > room;
    if (delivered <= room && delivered + roads.metres(destination, leg.to) <= room) return false;

    const fetched = waitCost + toOrigin - legMetres;
    if (fetched <= room) earlierPickup = Math.min(earlierPickup, fetched + roads.metres(origin, leg.to));
    waited += leg.seconds - secondsBehind;
    from = leg.to;
    metresBehind = secondsBehind = 0;
  }
}
