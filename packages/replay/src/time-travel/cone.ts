import type { Settings, Shuttle } from '@shuttles/core';

/** Destinations within `degrees` of the line from node `origin` to node `lastStop`. */
export interface Cone {
  readonly origin: number;
  readonly lastStop: number;
  readonly degrees: number;
}

/** Where newcomers must be bound for a shuttle to take them. Only the paper policy has a cone, and only on a trip. */
export function coneOf({ trip, stops }: Shuttle, { policy }: Settings): Cone | undefined {
  const last = stops.at(-1);
  if (policy.name !== 'paper' || trip === null || last === undefined || last.node === trip.origin) return undefined;
  return { origin: trip.origin, lastStop: last.node, degrees: policy.maxAngle };
}
