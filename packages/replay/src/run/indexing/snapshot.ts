import type { Passenger, RunState, Shuttle } from '@shuttles/core';

type Snapshot = Omit<RunState, 'shuttles' | 'passengers'> & { shuttles: Shuttle[]; passengers: Passenger[] };

/** A state as plain data, for JSON: its shuttles and passengers are lists. */
export const plainState = (state: RunState): Snapshot => ({
  ...state,
  shuttles: [...state.shuttles.values()],
  passengers: [...state.passengers.values()],
});

export function stateFromSnapshot(text: string): RunState {
  const snapshot = JSON.parse(text) as Snapshot;
  return {
    ...snapshot,
    shuttles: new Map(snapshot.shuttles.map((shuttle) => [shuttle.id, shuttle])),
    passengers: new Map(snapshot.passengers.map((passenger) => [passenger.request.passenger, passenger])),
  };
}
