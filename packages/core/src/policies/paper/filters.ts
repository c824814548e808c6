import type { RideRequest } from '../../events/passenger-facts.js';
import type { Situation } from '../../plan/situation.js';
import type { Roads } from '../../roads.js';
import type { NodeIndex } from '../../units.js';
import type { Refusal } from '../policy.js';

type Filter = (passenger: RideRequest) => Refusal | null;

/** Degrees between two nodes as seen from a third, to a thousandth. A vector of no length makes 0. */
function angleAt(roads: Roads, corner: NodeIndex, one: NodeIndex, other: NodeIndex): number {
  const ax = roads.x(one) - roads.x(corner);
  const ay = roads.y(one) - roads.y(corner);
  const bx = roads.x(other) - roads.x(corner);
  const by = roads.y(other) - roads.y(corner);
  if ((ax === 0 && ay === 0) || (bx === 0 && by === 0)) return 0;
  return Math.round((Math.atan2(Math.abs(ax * by - ay * bx), ax * bx + ay * by) * 180_000) / Math.PI) / 1000;
}

/** Algorithm 1: remove those heading another way than the last stop, seen from the trip's origin. */
export const wrongDirection =
  ({ roads, settings, shuttle }: Situation, origin: NodeIndex, lastStop: NodeIndex): Filter =>
  ({ destination }) => {
    const angleDegrees = angleAt(roads, origin, lastStop, destination);
    const limitDegrees = settings.policy.maxAngle;
    if (angleDegrees <= limitDegrees) return null;
    return { refuse: 'direction', figures: { angleDegrees, limitDegrees }, lasting: shuttle.trip !== null };
  };

/** Algorithm 4: remove those bound for this node, or for a stop already made on this trip. */
export const goingBackwards =
  (here: NodeIndex, stopsMade: readonly NodeIndex[]): Filter =>
  ({ destination }) => {
    if (destination !== here && !stopsMade.includes(destination)) return null;
    const stopsAgo = destination === here ? 0 : stopsMade.length - stopsMade.indexOf(destination);
    return { refuse: 'backwards', figures: { stopsAgo } };
  };
