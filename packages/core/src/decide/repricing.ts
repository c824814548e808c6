import type { FactOf } from '../events/event.js';
import type { Leg } from '../events/shuttle-facts.js';
import { fareOf, pricePlan } from '../plan/pricing.js';
import type { Stop } from '../state/shuttle.js';
import type { PassengerId } from '../units.js';
import type { Decision } from './decision.js';

const sameLeg = (one: Leg, other: Leg): boolean =>
  one.from === other.from &&
  one.metres === other.metres &&
  one.seconds === other.seconds &&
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
  const changes: FactOf<'LegRepriced'>[] = [];
  stops.forEach((stop, index) => {
    const after = legs[index] as Leg;
    if (stop.leg !== null && sameLeg(stop.leg, after)) return;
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
