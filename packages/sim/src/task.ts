import type { Command, Fact, Position, RideRequest, Seconds, Shuttle } from '@shuttles/core';

/** A shuttle within reach of a hail. */
export interface Candidate {
  readonly shuttle: Shuttle;
  /** Its place in the fleet, from 0; the lower wins a tie. */
  readonly number: number;
  /** Null while it stands. */
  readonly position: Position | null;
  /** Room for the policy's `screen.courseOf`; the world clears it whenever the shuttle's state changes. */
  course: number[] | null;
  /** It has driven on since its course was last brought up to date. */
  hasMoved: boolean;
}

/** The next thing to be done in a world. Whoever does it hands the resulting facts to `World.record`. */
export type Task = { readonly time: Seconds } & (
  | { readonly kind: 'facts'; readonly facts: Fact[] }
  /** `afterwards` follows the shuttle's own facts in the same step. */
  | { readonly kind: 'command'; readonly shuttle: Shuttle; readonly command: Command; readonly afterwards: Fact[] }
  | { readonly kind: 'hail'; readonly request: RideRequest; readonly candidates: Candidate[] }
);
