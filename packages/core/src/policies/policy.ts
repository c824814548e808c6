import type { RideRequest } from '../demand.js';
import type { Figures } from '../events/format-2.js';
import type { MeetingChoice } from '../plan/meeting-points.js';
import type { Placement } from '../plan/placement.js';
import type { Situation } from '../plan/situation.js';
import type { PassengerId } from '../units.js';

export interface Refusal {
  /** The reason, in one word. */
  readonly refuse: string;
  readonly figures?: Figures;
  /** Do not show this shuttle the passenger again until its last stop changes. */
  readonly lasting?: boolean;
}

export interface Lift {
  /** Their stop goes before the stop at this position, in the plan as earlier verdicts leave it. */
  readonly dropoff: number;
  /** The rule that put it there, in one word. */
  readonly why?: string;
  readonly figures?: Figures;
}

export type Verdict = { readonly passenger: PassengerId } & (Lift | Refusal);

export interface Offer extends Placement {
  /** The passenger takes the lowest. */
  readonly score: number;
  /** Set by the core, which shows a policy the ride between two meeting points. */
  readonly meeting?: MeetingChoice;
  readonly figures?: Figures;
}

/**
 * How a shuttle finds passengers: by looking, by answering hails, or both.
 * A policy only chooses. The core inserts the stops, prices the legs, and rejects a choice that breaks an invariant.
 */
export interface Policy {
  readonly name: string;
  /** Its offers make all five promises, and the core holds it to them. */
  readonly promises?: boolean;
  /** One verdict for each passenger in sight, who come in order of appearance. Those taken board at once. */
  look?(situation: Situation, passengers: readonly RideRequest[]): Verdict[];
  /** It may answer null if it has nothing that scores `scoreToBeat` or less. */
  offer?(situation: Situation, passenger: RideRequest, scoreToBeat: number): Offer | Refusal | null;
}
