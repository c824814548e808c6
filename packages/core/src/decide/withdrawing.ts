import { brokenOnTheWay } from '../plan/promises.js';
import { timetable } from '../plan/timetable.js';
import type { Stop } from '../state/shuttle.js';
import type { PassengerId } from '../units.js';
import type { Rejection } from './command.js';
import type { Decision } from './decision.js';
import { turnTowardsNextStop } from './driving.js';
import { updateCosts } from './repricing.js';

/**
 * The stops that nobody needs. An unused stop is still needed if a promise rests on it: without it
 * a rider may board sooner only to sit through a wait for a booking, or the shorter road may be the slower.
 */
function needlessStops(decision: Decision): Stop[] {
  const { stops, riders, seats } = decision.shuttle;
  const canDoWithout = (dropped: readonly Stop[]): boolean => {
    const kept = stops.filter((stop) => !dropped.includes(stop));
    return brokenOnTheWay(kept, timetable(decision.situation, kept), riders, seats) === null;
  };
  const unused = stops.filter((stop) => stop.boarding.length + stop.alighting.length === 0);
  if (canDoWithout(unused)) return unused;
  return unused.reduce<Stop[]>(
    (dropped, stop) => (canDoWithout([...dropped, stop]) ? [...dropped, stop] : dropped),
    [],
  );
}

export function withdraw(decision: Decision, passenger: PassengerId): Rejection | null {
  const { id: shuttle, riders } = decision.shuttle;
  if (!riders.some((rider) => rider.id === passenger && rider.boardedAt === null))
    return `holds no booking for ${passenger}`;
  const causedBy = [passenger];
  decision.record({ type: 'BookingWithdrawn', shuttle, passenger });
  for (const stop of needlessStops(decision)) {
    decision.record({
      type: 'LegRepriced',
      shuttle,
      leg: stop.id,
      cause: 'cancellation',
      causedBy,
      before: stop.leg,
      after: null,
    });
    decision.record({ type: 'StopRemoved', shuttle, stop: stop.id, node: stop.node });
  }
  updateCosts(decision, 'cancellation', causedBy);
  turnTowardsNextStop(decision);
  return null;
}
