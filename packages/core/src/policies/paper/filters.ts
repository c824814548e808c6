import type { RideRequest } from '../../demand.js';
import type { Situation } from '../../plan/situation.js';
import type { Roads } from '../../roads.js';
import type { NodeIndex } from '../../units.js';
import type { Lift, Refusal, Verdict } from '../policy.js';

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

/** Passengers with one destination, in order of appearance. */
export interface DestinationGroup {
  readonly destination: NodeIndex;
  readonly members: RideRequest[];
}

export function groupByDestination(passengers: readonly RideRequest[]): DestinationGroup[] {
  const groups = new Map<NodeIndex, DestinationGroup>();
  for (const passenger of passengers) {
    const group = groups.get(passenger.destination) ?? { destination: passenger.destination, members: [] };
    group.members.push(passenger);
    groups.set(group.destination, group);
  }
  return [...groups.values()];
}

/** The verdicts given at one node, and the seats they leave. */
export class Verdicts {
  readonly given: Verdict[] = [];

  constructor(private openSeats: number) {}

  /** Refuses those for whom `objection` finds a reason, and returns the rest. */
  sift(passengers: readonly RideRequest[], objection: (passenger: RideRequest) => Refusal | null): RideRequest[] {
    return passengers.filter((request) => {
      const refusal = objection(request);
      if (refusal !== null) this.given.push({ passenger: request.passenger, ...refusal });
      return refusal === null;
    });
  }

  /** Algorithm 7: a party boards whole or not at all. */
  readonly lackOfSeats = ({ party }: RideRequest): Refusal | null =>
    party <= this.openSeats ? null : { refuse: 'seats', figures: { party, openSeats: this.openSeats } };

  /**
   * Algorithm 9: adds as much of a group as the seats allow, unless `choice` refuses it.
   * Says whether anyone boarded.
   */
  addPassengers({ members }: DestinationGroup, choice: Lift | Refusal): boolean {
    const seatsBefore = this.openSeats;
    for (const member of members) {
      const verdict = this.lackOfSeats(member) ?? choice;
      if (!('refuse' in verdict)) this.openSeats -= member.party;
      this.given.push({ passenger: member.passenger, ...verdict });
    }
    return this.openSeats < seatsBefore;
  }
}
