import type { RideRequest } from '../../events/passenger-facts.js';
import type { NodeIndex } from '../../units.js';
import type { Lift, Refusal, Verdict } from '../policy.js';

/** Passengers with one destination, in order of appearance. */
export interface Group {
  readonly destination: NodeIndex;
  readonly members: RideRequest[];
}

export function groupByDestination(passengers: readonly RideRequest[]): Group[] {
  const groups = new Map<NodeIndex, Group>();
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
  addPassengers({ members }: Group, choice: Lift | Refusal): boolean {
    const seatsBefore = this.openSeats;
    for (const member of members) {
      const verdict = this.lackOfSeats(member) ?? choice;
      if (!('refuse' in verdict)) this.openSeats -= member.party;
      this.given.push({ passenger: member.passenger, ...verdict });
    }
    return this.openSeats < seatsBefore;
  }
}
