import type { RideRequest } from '../../demand.js';
import type { Figures } from '../../events/format-2.js';
import type { Situation } from '../../plan/situation.js';
import type { Roads } from '../../roads.js';
import type { NodeIndex, PassengerId } from '../../units.js';
import type { Lift, Verdict } from '../policy.js';

/** One of the report's tests of a passenger. A failed one refuses them, with its name as the reason. */
export interface PaperCheck {
  readonly check: string;
  /** Its number in the report; null for a rule that the report gives only in words. */
  readonly algorithm: number | null;
  readonly passed: boolean;
  readonly figures: Figures;
  readonly lasting?: boolean;
}

export type OnCheck = (passenger: PassengerId, check: PaperCheck) => void;

type Filter = (passenger: RideRequest) => PaperCheck;

const refusalBy = (passenger: PassengerId, { check: refuse, figures, lasting }: PaperCheck): Verdict =>
  lasting === undefined ? { passenger, refuse, figures } : { passenger, refuse, figures, lasting };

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
    const passed = angleDegrees <= limitDegrees;
    const lasting = shuttle.trip !== null;
    return { check: 'direction', algorithm: 1, passed, figures: { angleDegrees, limitDegrees }, lasting };
  };

/** Algorithm 4: remove those bound for this node, or for a stop already made on this trip. */
export const goingBackwards =
  (here: NodeIndex, stopsMade: readonly NodeIndex[]): Filter =>
  ({ destination }) => {
    const passed = destination !== here && !stopsMade.includes(destination);
    const stopsAgo = destination === here ? 0 : stopsMade.length - stopsMade.indexOf(destination);
    const figures: Figures = passed ? {} : { stopsAgo };
    return { check: 'backwards', algorithm: 4, passed, figures };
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

/** Where a destination would go in the plan, and the checks that this must pass, in turn. */
export interface DropoffChoice {
  readonly lift: Lift;
  readonly checks: readonly PaperCheck[];
}

/** The verdicts given at one node, and the seats they leave. */
export class Verdicts {
  readonly given: Verdict[] = [];

  constructor(
    private openSeats: number,
    private readonly onCheck: OnCheck | undefined,
  ) {}

  /** Refuses those who fail the check, and returns the rest. */
  sift(passengers: readonly RideRequest[], filter: Filter): RideRequest[] {
    return passengers.filter((request) => this.passes(request, filter(request)));
  }

  /** Algorithm 7: a party boards whole or not at all. */
  readonly lackOfSeats: Filter = ({ party }) => {
    const { openSeats } = this;
    return { check: 'seats', algorithm: 7, passed: party <= openSeats, figures: { party, openSeats } };
  };

  /** Algorithm 9: adds as much of a group as the seats and the checks allow. Says whether anyone boarded. */
  addPassengers({ members }: DestinationGroup, { lift, checks }: DropoffChoice): boolean {
    const seatsBefore = this.openSeats;
    for (const member of members) {
      if (!this.passes(member, this.lackOfSeats(member)) || !checks.every((check) => this.passes(member, check)))
        continue;
      this.openSeats -= member.party;
      this.given.push({ passenger: member.passenger, ...lift });
    }
    return this.openSeats < seatsBefore;
  }

  private passes({ passenger }: RideRequest, check: PaperCheck): boolean {
    this.onCheck?.(passenger, check);
    if (!check.passed) this.given.push(refusalBy(passenger, check));
    return check.passed;
  }
}
